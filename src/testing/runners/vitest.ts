/**
 * A setup file for Vitest 4.1 or later. Name it in `test.setupFiles`, and it turns tracing on, adds
 * the {@link ownership-ts/testing!OwnershipMatchers | matchers} with their types, compares and
 * prints handles by their contents, and fails each test that leaks. What is watched is judged once
 * the file's last hook has run.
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
  handleEquality,
  handleSerializer,
  matchers,
  track,
  type OwnershipMatchers,
} from "ownership-ts/testing";
import * as vitest from "vitest";
import type { FileCheck } from "../run.js";
import { watchFixtures } from "./fixtures.js";

declare module "vitest" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- must repeat what it merges with
  interface Assertion<T> extends OwnershipMatchers {}
  interface TaskMeta {
    /** Exempts this test from the leak check. */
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

const file = new (
  Reflect.get(track, Symbol.for("ownership-ts.FileCheck")) as new () => FileCheck
)();

vitest.aroundEach(async (runTest, { task }) => {
  const check = file.startTest(task.fullTestName);
  check.isConcurrent ||= !!task.concurrent;
  try {
    await check.run(runTest);
  } finally {
    check.stop();
    started.delete(task);
  }
  const timeout = task.result?.errors?.findLast(({ message }) => /^Test timed out/.test(message));
  const waits = timeout && check.waits();
  if (waits) throw new Error(waits);
  check.isExempt ||= !!task.meta.allowLeaks;
  const error = check.conclude({ passed: task.result?.state === "pass" });
  if (error) throw error;
});

vitest.aroundAll(async (runFile) => {
  await runFile();
  const error = await file.conclude();
  if (error) throw error;
});
