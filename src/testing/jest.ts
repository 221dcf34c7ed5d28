/**
 * A setup file for Jest 29.6 or later. Name it in `setupFilesAfterEnv`, and it turns tracing on, adds
 * the {@link ownership-ts/testing!OwnershipMatchers | matchers} with their types, compares and prints
 * handles by their contents, and fails each test that leaks.
 *
 * @module ownership-ts/jest
 */

import { AsyncLocalStorage } from "node:async_hooks";
import { afterEach, beforeAll, beforeEach, expect } from "@jest/globals";
import {
  assertNoLeaks,
  LeakError,
  handleEquality,
  handleSerializer,
  matchers,
  type OwnershipMatchers,
} from "./index.js";
import { context, listen } from "./listen.js";
import { Recording } from "./recording.js";
import { expectNoLeaks } from "./report.js";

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
interface Test {
  readonly concurrent?: boolean;
  readonly failing?: boolean;
  readonly errors: readonly unknown[];
  fn: (...args: unknown[]) => unknown;
}
interface Block {
  readonly children: readonly (Block | Test)[];
  readonly hooks: { fn: unknown }[];
}
interface Circus {
  readonly currentlyRunningTest: Test;
  readonly rootDescribeBlock: Block;
}

const key = Object.getOwnPropertySymbols(globalThis).find(
  ({ description }) => description === "JEST_STATE_SYMBOL",
);
if (!key) throw new Error("ownership-ts/jest belongs in `setupFilesAfterEnv`, under jest-circus");
const circus = () => (globalThis as unknown as Record<symbol, Circus>)[key];
const concurrent = new AsyncLocalStorage<Test>();
const currentTest = () => concurrent.getStore() ?? circus().currentlyRunningTest;

expect.extend(matchers);
expect.addEqualityTesters([handleEquality]);
expect.addSnapshotSerializer(handleSerializer);

const checks = new WeakMap<Test, { stop(): void; recording: Recording }>();
const excused = new WeakSet<Test>();

/**
 * Spares the running test the leak check.
 *
 * @group Testing
 */
export function allowLeaks(): void {
  excused.add(currentTest());
}

beforeEach(() => {
  const [test, recording] = [currentTest(), new Recording()];
  const isInside = () => !context.getStore()?.[0]?.isolated;
  if (!test.concurrent) checks.set(test, { stop: listen(recording, isInside), recording });
});

function conclude(): void {
  const test = currentTest();
  const check = checks.get(test);
  check?.stop();
  checks.delete(test);
  // A test that failed never got to its clean-up, and its own error matters more.
  if (check && !test.errors.length && !test.failing && !excused.has(test))
    expectNoLeaks(check.recording, false);
}
afterEach(conclude);

/** Jest runs no hooks for a concurrent test, so that is checked from within. */
function checkConcurrent(node: Block | Test): void {
  if ("children" in node) return node.children.forEach(checkConcurrent);
  const { fn } = node;
  if (!node.concurrent || node.failing) return;
  node.fn = () =>
    concurrent
      .run(node, () => assertNoLeaks(async () => await fn(), { isolated: true }))
      .catch((error: unknown) => {
        if (!(error instanceof LeakError && excused.has(node))) throw error;
      });
}

// Jest runs a file's `afterEach` hooks in the order of their definition, and the user's may drop.
beforeAll(() => {
  const { hooks } = circus().rootDescribeBlock;
  checkConcurrent(circus().rootDescribeBlock);
  hooks.push(
    ...hooks.splice(
      hooks.findIndex(({ fn }) => fn === conclude),
      1,
    ),
  );
});
