/**
 * A set-up for Node's test runner: `node --import ownership-ts/node-test --test`. It turns tracing
 * on, and fails each test that leaks. What is watched is judged once the file's last hook has run.
 *
 * @module ownership-ts/node-test
 */

import { AsyncResource } from "node:async_hooks";
import { after, afterEach, beforeEach, type TestContext } from "node:test";
import { isMainThread } from "node:worker_threads";
import "../index.js";
import type { Callable } from "../../view/state.js";
import { asyncHook } from "../record/hooks.js";
import { pause } from "../record/pause.js";
import { followEntryModule } from "./entry-module.js";
import { TestFile, type Test } from "./file.js";

const file = new TestFile();

const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
/** Whether all files run in this process, and so have one verdict. */
const sharesProcess = /test-isolation[= ]none/.test(flags);

/**
 * Exempts the running test from the leak check.
 *
 * @group Testing
 */
export function allowLeaks(): void {
  file.allowLeaks();
}

/** What is needed of the runner's own object for a test, a suite or a hook. */
interface NodeTest {
  readonly signal: AbortSignal;
  readonly parent: NodeTest | null;
  /** Of a hook: what it belongs to. */
  readonly parentTest?: NodeTest | null;
  readonly subtests: { readonly finished: boolean }[];
  readonly hooks: { readonly after: NodeTest[] };
  readonly concurrency: number;
  readonly error: unknown;
  readonly skipped: boolean;
  loc: { file: string; line: number; column: number };
  fn: Callable;
  run(): Promise<void>;
}

const created: NodeTest[] = [];
const bySignal = new WeakMap<AbortSignal, NodeTest>();
const tests = new WeakMap<AbortSignal, Test>();

function nodeTestOf({ signal }: TestContext): NodeTest | undefined {
  for (const node of created.splice(0)) if (node.signal) bySignal.set(node.signal, node);
  return bySignal.get(signal);
}

function startTest(t: TestContext): void {
  const node = nodeTestOf(t);
  const parent = node?.parent?.signal && tests.get(node.parent.signal);
  const test = file.startTest(t.fullName ?? t.name, parent ?? undefined);
  tests.set(t.signal, test);
  // The hooks of another suite may run beside it, even while no other test does.
  for (let outer = node?.parent; outer; outer = outer.parent)
    test.isConcurrent ||=
      outer.concurrency > 1 && outer.subtests.some((each) => "buildSuite" in each);
  // The runner's hooks cannot enclose the test's code.
  if (node)
    node.fn = new Proxy(node.fn, {
      apply: (fn, self, args: unknown[]) => test.check.run(() => fn.apply(self, args)),
    });
  // It aborts while the test is running at a timeout, and when nothing is left that could wake it.
  t.signal.addEventListener("abort", () => {
    if (!file.running.has(test)) return;
    const waits = file.waitsOf(test);
    if (waits) t.diagnostic(waits);
    file.endTest(test, { passed: false });
  });
}

function endTest(t: TestContext): void {
  const [node, test] = [nodeTestOf(t), tests.get(t.signal)];
  const error = test && file.endTest(test, { passed: !node?.error && !node?.skipped });
  if (error) throw error;
}

async function endFile(): Promise<void> {
  const error = await file.end();
  // The runner prints its failures only once the event loop is empty, which a leak may prevent.
  if (file.hasLeaked) void pause(1000, { ref: false }).then(() => process.emit("beforeExit", 1));
  file.exitIfKeptAlive();
  if (!error) return;
  process.exitCode = 1;
  throw error;
}

/**
 * The runner runs the root's closing hooks each time that it has no test left, which under a top-level
 * `await` is not yet the end. Each time, ours is added last, and gives the verdict if no more comes.
 */
function endWithLastRun(root: NodeTest, entryHasEnded: () => Promise<unknown>): void {
  const addHook = AsyncResource.bind((hook: () => unknown) => after(hook));
  const run = root.run.bind(root);
  let supersede = () => {};
  root.run = () => {
    supersede();
    const isSuperseded = new Promise((resolve) => (supersede = () => resolve(true)));
    addHook(async () => {
      if (await Promise.race([isSuperseded, entryHasEnded().then(() => pause(0))])) return;
      if (root.subtests.every(({ finished }) => finished)) await endFile();
    });
    // A hook's failure is reported under the name of its file.
    const name = sharesProcess ? "leak check" : process.argv[1];
    if (name) root.hooks.after.at(-1)!.loc = { file: name, line: 1, column: 1 };
    return run();
  };
}

function install(): void {
  asyncHook({
    init(_id, type, _trigger, resource) {
      if (type === "Test") created.push(resource as NodeTest);
    },
  }).enable();
  beforeEach((t) => startTest(t as TestContext));
  afterEach((t) => (t as TestContext).after(() => endTest(t as TestContext)));
  // With no test at all, the runner runs the root's closing hooks only if there is one.
  after(() => {});
  // That hook knows the root, which an earlier import or the runner itself may have made.
  const root = created.at(-1)?.parentTest;
  if (root) endWithLastRun(root, followEntryModule());
  else after(endFile);
}

/** `--import` also reaches the runner's own process, and the workers and forks that a test starts. */
function isTestProcess(): boolean {
  const { env } = process;
  const isRunnerOnly = /(^| )--test( |$)/.test(flags) && !sharesProcess;
  if (!isMainThread || (isRunnerOnly && !env.NODE_TEST_CONTEXT)) return false;
  if (!process.send) return true;
  // Under `--watch` a test's process has a channel to its parent, as its forks have.
  if (!env.WATCH_REPORT_DEPENDENCIES || env.OWNERSHIP_TEST_PROCESS) return false;
  env.OWNERSHIP_TEST_PROCESS = String(process.pid);
  return true;
}

if (isTestProcess()) install();
