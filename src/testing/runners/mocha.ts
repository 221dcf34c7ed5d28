/**
 * A set-up for Mocha 8.2 or later: `mocha --require ownership-ts/mocha`. It turns tracing on, and
 * fails each test that leaks. What is watched is judged once the run's last hook has run.
 *
 * @module ownership-ts/mocha
 */

import "../index.js";
import { context, type Check } from "../record/check.js";
import { isWatching } from "../watch/active.js";
import { TestFile, type Test } from "./file.js";

/** What is needed of Mocha. */
interface MochaContext {
  readonly currentTest: { readonly state?: string; readonly err?: Error; fullTitle(): string };
  readonly test: {
    readonly parent: Record<
      "afterEach" | "afterAll",
      (title: string, hook: (this: MochaContext) => unknown) => void
    >;
    title: string;
    error(error: Error): void;
  };
}

let run = new TestFile();
let test: Test | undefined;
const prepared = new WeakSet<object>();

/**
 * Exempts the running test from the leak check.
 *
 * @group Testing
 */
export function allowLeaks(): void {
  run.allowLeaks();
}

/** Mocha goes from callback to callback, so what comes after a hook has the context that it leaves. */
function continueUnder(checks: Check[]): void {
  run.enter();
  if (isWatching()) context.enterWith(checks);
}

function concludeTest(this: MochaContext): void {
  continueUnder([]);
  const { state, err } = this.currentTest;
  if (!test) return;
  const waits = err && /^Timeout of/.test(err.message) && run.waitsOf(test);
  const error = run.endTest(test, { passed: state === "passed" });
  test = undefined;
  // A throw from here would end the run.
  if (error) this.test.error(error);
  else if (waits) this.test.error(new Error(waits));
}

async function concludeRun(this: MochaContext): Promise<void> {
  // Mocha has added the name of whichever test was the last.
  this.test.title = '"after all" hook: leak check';
  const error = await run.end();
  // In parallel and in watch mode, this process has more runs to come.
  const { hasLeaked } = run;
  run = Object.assign(new TestFile(), { hasLeaked });
  if (error) throw error;
}

/** @hidden Mocha's root hooks. */
export const mochaHooks: Record<"beforeAll" | "beforeEach", (this: never) => void> = {
  // Added now, the closing hooks come after the user's own, which may drop.
  beforeAll(this: MochaContext) {
    run.enter();
    const root = this.test.parent;
    if (prepared.has(root)) return;
    prepared.add(root);
    root.afterEach("leak check", concludeTest);
    root.afterAll("leak check", concludeRun);
  },
  beforeEach(this: MochaContext) {
    if (test) run.endTest(test, { passed: false });
    test = run.startTest(this.currentTest.fullTitle());
    continueUnder([test.check]);
  },
};

/** @hidden Mocha calls it once all is reported. */
export function mochaGlobalTeardown(): void {
  run.exitIfKeptAlive();
}
