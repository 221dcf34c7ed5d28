// What the set-ups of all test runners do. Each only tells this when its tests start and end.
import { Check, context, isElsewhere } from "../record/check.js";
import { claimForFile, startFile } from "../record/files.js";
import { pause } from "../record/pause.js";
import { Recording } from "../record/recording.js";
import type { TestInfo } from "../record/watched.js";
import { errorFor, type LeakError } from "../verdict/message.js";
import { verdictLater, verdictNow } from "../verdict/verdict.js";
import { describeWaits } from "../verdict/waits.js";
import { isWatching } from "../watch/active.js";

/** A test that is running. */
export interface Test extends TestInfo {
  /** It judges the test's owners and guards. */
  readonly check: Check;
  readonly parent: Test | undefined;
  /** Whether it may run beside other code, and so owns only what its own async context makes. */
  isConcurrent: boolean;
}

let latest: TestFile | undefined;

/** The tests of one file, and the check of the watched objects, which may outlive a test. */
export class TestFile {
  readonly running = new Set<Test>();
  hasLeaked = false;
  readonly #check = new Check({ isInside: () => !isElsewhere() });

  constructor() {
    // A file that was skipped, or failed to load, has had no verdict.
    if (latest) latest.#check.end();
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a process runs one file at a time
    latest = this;
    startFile();
  }

  /** Makes the running code this file's, whichever file's work has led to it. */
  enter(): void {
    // Before Node 24 a context slows all promises down, and only a watch needs this one.
    if (isWatching()) claimForFile();
  }

  startTest(name: string, parent?: Test): Test {
    const test = { name, parent, isExempt: false, isConcurrent: false } as Test;
    const isInside = () => !isElsewhere() && this.#current() === test;
    Object.assign(test, { check: new Check({ owners: new Recording(), isInside, test }) });
    const others = new Set(this.running);
    for (let outer = parent; outer; outer = outer.parent) others.delete(outer);
    for (const other of others) other.isConcurrent = test.isConcurrent = true;
    this.running.add(test);
    return test;
  }

  /**
   * The test that the running code belongs to. Code in no test's context, such as the handler of an
   * older server, belongs to the test that is running alone.
   */
  #current(): Test | undefined {
    const running = [...this.running];
    const checks = context.getStore();
    const own = running.find(({ check }) => checks?.includes(check));
    return own ?? (running.at(-1)?.isConcurrent ? undefined : running.at(-1));
  }

  allowLeaks(): void {
    const test = this.#current();
    if (!test) throw new Error("allowLeaks() must be called while a test is running");
    test.isExempt = true;
  }

  /** What a test that has timed out may have been waiting for. */
  waitsOf({ check: { owners } }: Test): string | undefined {
    return owners && describeWaits(owners, this.#check.watched);
  }

  /**
   * Gives the error for the leaks of a test that has ended. One that has not `passed` never got to its
   * clean-up, and its own error matters more.
   */
  endTest(test: Test, { passed }: { passed: boolean }): LeakError | undefined {
    this.running.delete(test);
    test.isExempt ||= !passed;
    if (test.isExempt) test.check.stop();
    const error = errorFor(verdictNow(test.check));
    this.hasLeaked ||= !!error;
    return error;
  }

  /** Gives the error for the watched objects. */
  async end(): Promise<LeakError | undefined> {
    for (const { check } of this.running) check.end();
    this.running.clear();
    const error = errorFor(await verdictLater(this.#check));
    this.hasLeaked ||= !!error;
    return error;
  }

  /** Ends the process if it is still alive in a while, as what has leaked may keep it so for ever. */
  exitIfKeptAlive(): void {
    if (!this.hasLeaked) return;
    void pause(2000, { ref: false }).then(() => {
      process.stderr.write("ownership-ts: a leak is keeping the process alive, so it is ended.\n");
      process.exit(1);
    });
  }
}
