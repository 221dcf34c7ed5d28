/**
 * A setup file for Jest 29.6 or later. Name it in `setupFilesAfterEnv`, and it turns tracing on, adds
 * the {@link ownership-ts/testing!OwnershipMatchers | matchers} with their types, compares and prints
 * handles by their contents, and fails each test that leaks. What is watched is judged once the file's
 * last hook has run.
 *
 * @module ownership-ts/jest
 */

import { afterAll, afterEach, beforeAll, beforeEach, expect } from "@jest/globals";
import { handleEquality, handleSerializer, matchers, type OwnershipMatchers } from "../index.js";
import { DISPOSE } from "../../core/symbols.js";
import { FileCheck, type TestCheck } from "../run.js";
import { activeWatches } from "../watch/sources.js";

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

expect.extend(matchers);
expect.addEqualityTesters([handleEquality]);
expect.addSnapshotSerializer(handleSerializer);

const file = new FileCheck();
const checks = new WeakMap<Test, TestCheck>();

/**
 * Exempts the running test from the leak check.
 *
 * @group Testing
 */
export function allowLeaks(): void {
  file.allowLeaks();
}

const titleOf = ({ name, parent }: Test | Block): string =>
  parent?.parent ? `${titleOf(parent)} > ${name}` : name;

beforeEach(() => {
  const test = circus().currentlyRunningTest;
  if (!test.concurrent) checks.set(test, file.startTest(titleOf(test)));
});

function concludeTest(): void {
  const test = circus().currentlyRunningTest;
  const check = checks.get(test);
  checks.delete(test);
  const waits =
    test.errors.flat().some((error) => /Exceeded timeout/.test(String(error))) && check?.waits();
  const error = check?.conclude({ passed: !test.errors.length && !test.failing });
  if (waits) throw new Error(waits);
  if (error) throw error;
}
afterEach(concludeTest);

async function concludeFile(): Promise<void> {
  const error = await file.conclude();
  // Node's modules outlive this file's sandbox, and the next file hooks them anew.
  for (const watch of [...activeWatches].reverse()) watch[DISPOSE]();
  if (error) throw error;
}
afterAll(concludeFile);

/** Jest runs no hooks for a concurrent test, so that is checked from within. */
function checkConcurrent(node: Block | Test): void {
  if ("children" in node) return node.children.forEach(checkConcurrent);
  const { fn } = node;
  if (!node.concurrent || node.failing) return;
  node.fn = async () => {
    const check = file.startTest(titleOf(node));
    check.isConcurrent = true;
    try {
      await check.run(fn);
    } catch (error) {
      check.conclude({ passed: false });
      throw error;
    }
    const error = check.conclude({ passed: true });
    if (error) throw error;
  };
}

beforeAll(() => checkConcurrent(circus().rootDescribeBlock));

// Jest runs a file's closing hooks in the order of their definition. The user's may drop, so ours stay last.
const { hooks } = circus().rootDescribeBlock;
const isOurs = ({ fn }: { fn: unknown }) => fn === concludeTest || fn === concludeFile;
hooks.push = (...added) => {
  hooks.splice(hooks.length, 0, ...added);
  return hooks.sort((a, b) => +isOurs(a) - +isOurs(b)).length;
};
