/**
 * A setup file for Jest 29.6 or later. Name it in `setupFilesAfterEnv`, and it turns tracing on, adds
 * the {@link ownership-ts/testing!OwnershipMatchers | matchers} with their types, compares and prints
 * handles by their contents, and fails each test that leaks. What is watched is judged once the file's
 * last hook has run.
 *
 * @module ownership-ts/jest
 */

import { afterAll, afterEach, beforeAll, beforeEach, expect, jest } from "@jest/globals";
import { handleEquality, handleSerializer, matchers, type OwnershipMatchers } from "../index.js";
import { context } from "../record/check.js";
import { claimForFile } from "../record/files.js";
import { disposeWatches, isWatching } from "../watch/active.js";
import { checkedFromWithin } from "./concurrent.js";
import { TestFile, type Test } from "./file.js";

declare module "expect" {
  interface Matchers<R> extends OwnershipMatchers<R> {}
}
declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- where @types/jest has its matchers
  namespace jest {
    interface Matchers<R> extends OwnershipMatchers<R> {}
  }
}

/** What is needed of jest-circus, whose hooks are told neither their test nor its outcome. */
interface JestTest {
  readonly name: string;
  readonly parent: Block;
  readonly concurrent?: boolean;
  readonly failing?: boolean;
  readonly errors: readonly unknown[];
  fn: (...args: unknown[]) => unknown;
}
interface Block {
  readonly name: string;
  readonly parent?: Block;
  readonly children: readonly (Block | JestTest)[];
  readonly hooks: { fn: unknown }[];
}
interface Circus {
  readonly currentlyRunningTest: JestTest;
  readonly parentProcess: Record<symbol, (() => void) | undefined>;
  originalGlobalErrorHandlers: unknown;
  readonly rootDescribeBlock: Block;
}

const key = Object.getOwnPropertySymbols(globalThis).find(
  ({ description }) => description === "JEST_STATE_SYMBOL",
);
if (!key) throw new Error("ownership-ts/jest belongs in `setupFilesAfterEnv`, under jest-circus");
const circus = () => (globalThis as unknown as Record<symbol, Circus>)[key];

expect.extend(matchers);
expect.addEqualityTesters([handleEquality]);
expect.addSnapshotSerializer(handleSerializer);

// After `jest.resetModules()`, the code under test must still get the copy that is being checked.
for (const entry of ["./index.cjs", "./testing.cjs"])
  jest.setMock(entry, jest.requireActual(entry));
jest.doMock("./jest.cjs", () => ({ allowLeaks }));

// Node's modules outlive this file's sandbox, so its hooks come off when Jest tears that down. No hook
// of ours runs if every test is skipped, but Jest reads this field. If the file fails to load, the next
// one does it.
const { parentProcess, originalGlobalErrorHandlers } = circus();
function tearDown(): void {
  disposeWatches();
  // Before Node 24, each storage that is left on slows down the promises of all later files.
  context.disable();
}
const LAST_FILE = Symbol.for("ownership-ts.disposeWatches");
parentProcess[LAST_FILE]?.();
parentProcess[LAST_FILE] = tearDown;
Object.defineProperty(circus(), "originalGlobalErrorHandlers", {
  get() {
    tearDown();
    delete parentProcess[LAST_FILE];
    return originalGlobalErrorHandlers;
  },
});

const file = new TestFile();
// Jest loads the file and runs its hooks from here on, in this context.
claimForFile();
const tests = new WeakMap<JestTest, Test>();

/**
 * Exempts the running test from the leak check.
 *
 * @group Testing
 */
export function allowLeaks(): void {
  file.allowLeaks();
}

const titleOf = ({ name, parent }: JestTest | Block): string =>
  parent?.parent ? `${titleOf(parent)} > ${name}` : name;

beforeEach(() => {
  const node = circus().currentlyRunningTest;
  if (node.concurrent) return;
  tests.set(node, file.startTest(titleOf(node)));
  if (!isWatching()) return;
  // What a test leaves running is known as that test's by its context.
  node.fn = new Proxy(node.fn, {
    apply(fn, self, args: unknown[]) {
      file.enter();
      return tests.get(node)!.check.run(() => fn.apply(self, args));
    },
  });
});

function concludeTest(): void {
  const node = circus().currentlyRunningTest;
  const test = tests.get(node);
  if (!test) return;
  tests.delete(node);
  const hasTimedOut = node.errors.flat().some((error) => /Exceeded timeout/.test(String(error)));
  const waits = hasTimedOut && file.waitsOf(test);
  const error = file.endTest(test, { passed: !node.errors.length && !node.failing });
  if (waits) throw new Error(waits);
  if (error) throw error;
}
afterEach(concludeTest);

async function concludeFile(): Promise<void> {
  const error = await file.end();
  if (error) throw error;
}
afterAll(concludeFile);

/** Jest runs no hooks for a concurrent test. */
function checkConcurrent(node: Block | JestTest): void {
  if ("children" in node) node.children.forEach(checkConcurrent);
  else if (node.concurrent && !node.failing)
    node.fn = checkedFromWithin(file, titleOf(node), node.fn);
}

beforeAll(() => checkConcurrent(circus().rootDescribeBlock));

// Jest runs a file's closing hooks in the order of their definition. The user's may drop, so ours stay last.
const { hooks } = circus().rootDescribeBlock;
const isOurs = ({ fn }: { fn: unknown }) => fn === concludeTest || fn === concludeFile;
hooks.push = (...added) => {
  hooks.splice(hooks.length, 0, ...added);
  return hooks.sort((a, b) => +isOurs(a) - +isOurs(b)).length;
};
