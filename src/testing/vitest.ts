/**
 * A setup file for Vitest 4.1 or later. Name it in `test.setupFiles`, and it turns tracing on, adds
 * the {@link ownership-ts/testing!OwnershipMatchers | matchers} with their types, compares and
 * prints handles by their contents, and fails each test that leaks.
 *
 * One test can opt out of the leak check:
 *
 * ```ts
 * import { expect, test } from "vitest";
 *
 * test("a cache is never dropped", { meta: { allowLeaks: true } }, () => {
 *   expect(own(dropSpy("cache"))).toBeOwned();
 * });
 * ```
 *
 * @module ownership-ts/vitest
 */

// By its public name, so that this gets the same copy of the library as the tests do.
import {
  assertNoLeaks,
  handleEquality,
  handleSerializer,
  LeakError,
  matchers,
  type OwnershipMatchers,
} from "ownership-ts/testing";
import * as vitest from "vitest";
import { watchFixtures } from "./fixtures.js";

declare module "vitest" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- must repeat what it merges with
  interface Assertion<T> extends OwnershipMatchers {}
  interface TaskMeta {
    /** Spares this test the leak check. */
    allowLeaks?: boolean;
  }
}

if (!("aroundEach" in vitest)) throw new Error("ownership-ts/vitest needs Vitest 4.1 or later");

vitest.expect.extend(matchers);
vitest.expect.addEqualityTesters([handleEquality]);
vitest.expect.addSnapshotSerializer(handleSerializer);

/** The tests that have got past their `aroundEach` hooks, whose fixtures end only after ours. */
const started = new WeakSet<object>();
vitest.beforeEach(({ task }) => void started.add(task));
for (const test of new Set([vitest.test, vitest.it])) {
  watchFixtures(
    test,
    (scope = "test", context) =>
      scope !== "test" || !started.has((context as vitest.TestContext).task),
  );
}

vitest.aroundEach(async (runTest, { task }) => {
  try {
    await assertNoLeaks(runTest);
  } catch (error) {
    // A test that failed or skipped itself never got to its clean-up, and its own error matters more.
    const excused = task.meta.allowLeaks || task.result?.state !== "pass";
    if (!(error instanceof LeakError && excused)) throw error;
  } finally {
    started.delete(task);
  }
});
