/**
 * A setup file for Vitest 3 or later. Name it in `test.setupFiles`, and it turns tracing on, adds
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
 * Before Vitest 4.1, the test sets `task.meta.allowLeaks` instead, and the owners of concurrent tests
 * are not checked.
 *
 * @module ownership-ts/vitest
 */

// By its public name, so that this gets the same copy of the library as the tests do. The build does
// the like for `./file.js`.
import {
  handleEquality,
  handleSerializer,
  matchers,
  type OwnershipMatchers,
} from "ownership-ts/testing";
import * as vitest from "vitest";
import { TestFile, type Test } from "./file.js";
import { watchFixtures } from "./fixtures.js";

declare module "vitest" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- must repeat what it merges with
  interface Assertion<T> extends OwnershipMatchers {}
  interface TaskMeta {
    /** Exempts this test from the leak check. */
    allowLeaks?: boolean;
  }
}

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

const file = new TestFile();

type Task = vitest.TestContext["task"];

const titleOf = ({ name, suite }: Pick<Task, "name" | "suite">): string =>
  suite ? `${titleOf(suite)} > ${name}` : name;

function startTest(task: Task): Test {
  const test = file.startTest(titleOf(task));
  test.isConcurrent ||= !!task.concurrent;
  return test;
}

function endTest(test: Test, task: Task): void {
  started.delete(task);
  const hasTimedOut = task.result?.errors?.some(({ message }) => /^Test timed out/.test(message));
  const waits = hasTimedOut && task.result?.state !== "pass" && file.waitsOf(test);
  test.isExempt ||= !!task.meta.allowLeaks;
  const error = file.endTest(test, { passed: task.result?.state === "pass" });
  if (waits) throw new Error(waits);
  if (error) throw error;
}

async function endFile(): Promise<void> {
  const error = await file.end();
  if (error) throw error;
}

const { aroundEach, aroundAll } = { ...vitest } as Partial<typeof vitest>;

if (aroundEach && aroundAll) {
  aroundEach(async (runTest, { task }) => {
    const test = startTest(task);
    try {
      await test.check.run(runTest);
    } catch (error) {
      file.endTest(test, { passed: false });
      throw error;
    }
    endTest(test, task);
  });
  aroundAll(async (runFile) => {
    file.enter();
    await runFile();
    await endFile();
  });
} else {
  // No hook encloses a test here. These are the first to be set, and so the last to run.
  vitest.beforeEach(({ task, onTestFinished }) => {
    const test = startTest(task);
    onTestFinished(() => endTest(test, task));
  });
  vitest.beforeAll(() => endFile);
}
