/**
 * A set-up for Node's test runner: `node --import ownership-ts/node-test --test`. It turns tracing
 * on, and fails each test that leaks. What is watched is judged once the file's last hook has run.
 *
 * @module ownership-ts/node-test
 */

import { AsyncResource, createHook } from "node:async_hooks";
import { after, afterEach, beforeEach, type TestContext } from "node:test";
import { isMainThread } from "node:worker_threads";
import "../index.js";
import type { Callable } from "../../view/state.js";
import { FileCheck, type TestCheck } from "../run.js";

const file = new FileCheck();

/**
 * Exempts the running test from the leak check.
 *
 * @group Testing
 */
export function allowLeaks(): void {
  file.allowLeaks();
}

/** What is needed of the runner's own object for a test. Its hooks cannot enclose the test's code. */
interface NodeTest {
  readonly signal: AbortSignal;
  readonly parent: NodeTest | null;
  readonly error: unknown;
  readonly skipped: boolean;
  fn: Callable;
}

const created: NodeTest[] = [];
const bySignal = new WeakMap<AbortSignal, NodeTest>();
const checks = new WeakMap<AbortSignal, TestCheck>();

function testOf({ signal }: TestContext): NodeTest | undefined {
  for (const test of created.splice(0)) if (test.signal) bySignal.set(test.signal, test);
  return bySignal.get(signal);
}

function startTest(t: TestContext): void {
  const test = testOf(t);
  const parent = test?.parent?.signal && checks.get(test.parent.signal);
  const check = file.startTest(t.fullName ?? t.name, parent ?? undefined);
  checks.set(t.signal, check);
  if (test)
    test.fn = new Proxy(test.fn, {
      apply: (fn, self, args: unknown[]) => check.run(() => fn.apply(self, args)),
    });
  // It aborts while the test is running at a timeout, and when nothing is left that could wake it.
  t.signal.addEventListener("abort", () => {
    if (!file.running.has(check)) return;
    const waits = check.waits();
    if (waits) t.diagnostic(waits);
    check.conclude({ passed: false });
  });
}

function concludeTest(t: TestContext): void {
  const test = testOf(t);
  const error = checks.get(t.signal)?.conclude({ passed: !test?.error && !test?.skipped });
  if (error) throw error;
}

async function concludeFile(): Promise<void> {
  const error = await file.conclude();
  file.exitIfKeptAlive();
  if (!error) return;
  // The runner reports a failure of this hook only once the process has nothing left to do.
  process.stderr.write(`${String(error)}\n`);
  process.exitCode = 1;
}

function install(): void {
  createHook({
    init(_id, type, _trigger, resource) {
      if (type === "Test") created.push(resource as NodeTest);
    },
  }).enable();

  // Closing hooks run in the order in which they were added, and the user's may drop. So ours are
  // added as late as can be, and only the last of the file's gives the verdict.
  let last: object;
  const addFileHook = AsyncResource.bind(() => {
    const hook = () => (last === hook ? concludeFile() : undefined);
    last = hook;
    after(hook);
  });
  addFileHook();
  beforeEach((t) => {
    startTest(t as TestContext);
    addFileHook();
  });
  afterEach((t) => (t as TestContext).after(() => concludeTest(t as TestContext)));
}

/** `--import` also reaches the runner's own process, and the workers and forks that a test starts. */
function isTestProcess(): boolean {
  const flags = process.execArgv.join(" ");
  const isRunnerOnly = /(^| )--test( |$)/.test(flags) && !/isolation[= ]none/.test(flags);
  return isMainThread && !process.send && !(isRunnerOnly && !process.env.NODE_TEST_CONTEXT);
}

if (isTestProcess()) install();
