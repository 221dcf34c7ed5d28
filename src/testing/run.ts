// What the set-ups of all test runners do. Each only tells this when its tests start and end.
import { setTimeout } from "node:timers";
import { context, isIsolated, listen } from "./listen.js";
import { Recording } from "./recording.js";
import { verdictOf, type LeakError } from "./verdict.js";
import { describeWaits } from "./waits.js";
import { stillOpen } from "./watch/findings.js";
import type { TestInfo } from "./watch/records.js";

// Taken now, as a test may fake it.
const later = setTimeout;

/** How long the verdict of a file waits for what is still closing, in turns of 10 ms. */
const GRACE_TURNS = 10;

/** The leak check of one test. */
export class TestCheck implements TestInfo {
  isExempt = false;
  /** Whether it has run beside another test, and so owns only what its own async context makes. */
  isConcurrent = false;
  readonly recording = new Recording();
  readonly stop: () => void;

  constructor(
    readonly name: string,
    readonly parent: TestCheck | undefined,
    private readonly file: FileCheck,
  ) {
    const stop = listen(this.recording, {
      isInside: () => !isIsolated() && file.current() === this,
      test: this,
    });
    this.stop = () => {
      stop();
      file.running.delete(this);
    };
  }

  /** Runs the test's own code. */
  run<R>(fn: () => R): R {
    return context.run([this.recording], fn);
  }

  waits(): string | undefined {
    return describeWaits(this.recording, this.file.recording);
  }

  /**
   * Ends the check, and gives the error for its leaks. A test that has not `passed` never got to its
   * clean-up, and its own error matters more.
   */
  conclude({ passed }: { passed: boolean }): LeakError | undefined {
    this.stop();
    this.isExempt ||= !passed;
    const error = this.isExempt ? undefined : verdictOf(this.recording, { all: false });
    this.file.hasLeaked ||= !!error;
    return error;
  }
}

/** The checks of one file's tests, and that of the watched objects, which may outlive a test. */
export class FileCheck {
  readonly recording = new Recording();
  readonly running = new Set<TestCheck>();
  hasLeaked = false;
  readonly #stop = listen(this.recording, {
    isInside: () => !isIsolated(),
    isOnlyForWatched: true,
  });

  startTest(name: string, parent?: TestCheck): TestCheck {
    const check = new TestCheck(name, parent, this);
    const others = new Set(this.running);
    for (let outer = parent; outer; outer = outer.parent) others.delete(outer);
    for (const other of others) other.isConcurrent = check.isConcurrent = true;
    this.running.add(check);
    return check;
  }

  /**
   * The test that the running code belongs to. Code in no test's context, such as the handler of an
   * older server, belongs to the test that is running alone.
   */
  current(): TestCheck | undefined {
    const running = [...this.running];
    const recordings = context.getStore();
    const own = running.find(({ recording }) => recordings?.includes(recording));
    return own ?? (running.at(-1)?.isConcurrent ? undefined : running.at(-1));
  }

  allowLeaks(): void {
    const check = this.current();
    if (!check) throw new Error("allowLeaks() must be called while a test is running");
    check.isExempt = true;
  }

  /** Ends the check, and gives the error for the watched objects. */
  async conclude(): Promise<LeakError | undefined> {
    for (let turn = 0; turn < GRACE_TURNS && stillOpen(this.recording).length; turn++)
      await new Promise((resolve) => later(resolve, 10));
    for (const check of this.running) check.stop();
    this.#stop();
    const error = verdictOf(this.recording, { all: false });
    this.hasLeaked ||= !!error;
    return error;
  }

  /** Ends the process if it is still alive in a while, as what has leaked may keep it so for ever. */
  exitIfKeptAlive(): void {
    if (!this.hasLeaked) return;
    later(() => {
      process.stderr.write("ownership-ts: a leak is keeping the process alive, so it is ended.\n");
      process.exit(1);
    }, 2000).unref();
  }
}
