import { expectFunction, expectOptions } from "../../errors/arguments.js";
import { isThenable } from "../../core/promises.js";
import { Check, context, isElsewhere } from "../record/check.js";
import { Recording } from "../record/recording.js";
import type { Finding } from "./finding.js";
import { expectNone } from "./message.js";
import { Journal, type Report } from "./report.js";
import { verdictLater, verdictNow } from "./verdict.js";

/**
 * What counts as a leak.
 *
 * @group Testing
 */
export interface TrackOptions {
  /** Count every owner, and not only those that have a destructor or hold one that does. */
  all?: boolean;
  /**
   * Hide the function's values from the trackers around it, for something that outlives the test
   * which starts it. `startTracking` has no function, and ignores this.
   */
  isolated?: boolean;
}

/**
 * A running tracker, from {@link startTracking}.
 *
 * @group Testing
 */
export interface Tracker {
  /** Stops tracking and reports. A second call gives the same report. */
  stop(): Report;
}

function recordingFor(options: TrackOptions, journal?: Journal): Recording {
  expectOptions(options, { all: "boolean", isolated: "boolean" });
  return new Recording(options.all, journal);
}

/** Runs `fn` under a check of its own, and then `conclude`, unless `fn` fails. */
function checked<C>(
  fn: () => unknown,
  options: TrackOptions,
  conclude: (findings: Finding[]) => C,
  journal?: Journal,
): C | Promise<C> {
  expectFunction("fn", fn);
  const check = new Check({
    owners: recordingFor(options, journal),
    isIsolated: !!options.isolated,
  });
  let pending = false;
  try {
    const result = check.run(fn);
    pending = isThenable(result);
    if (!pending) return conclude(verdictNow(check));

    return Promise.resolve(result)
      .then(() => verdictLater(check))
      .finally(() => check.end())
      .then(conclude);
  } finally {
    if (!pending) check.end();
  }
}

/**
 * Runs an async `fn` and reports once it has settled, and what is closing has had up to 100 ms.
 * Concurrent calls do not see each other's values.
 *
 * @throws What `fn` throws.
 * @group Testing
 */
export function track(fn: () => PromiseLike<unknown>, options?: TrackOptions): Promise<Report>;
/**
 * Runs `fn` and reports what happened to its owners and guards. Calls nest: the outer one sees all
 * that the inner one does.
 *
 * @throws What `fn` throws.
 * @group Testing
 * @example
 * ```ts
 * const report = track(() => {
 *   using _a = own(dropSpy(), { name: "a" });
 *   own(dropSpy(), { name: "b" });
 * });
 * report.dropOrder; // => ["a"]
 * report.leaks.map((leak) => leak.name); // => ["b"]
 * ```
 */
export function track(fn: () => unknown, options?: TrackOptions): Report;
export function track(fn: () => unknown, options: TrackOptions = {}): Report | Promise<Report> {
  const journal = new Journal();
  return checked(fn, options, (findings) => journal.report(findings), journal);
}

/**
 * Runs an async `fn`, and rejects if it has leaked by the time it settles.
 *
 * @throws {@link LeakError}, or in its place what `fn` throws.
 * @group Testing
 */
export function assertNoLeaks(
  fn: () => PromiseLike<unknown>,
  options?: TrackOptions,
): Promise<void>;
/**
 * Runs `fn`, and throws if it leaks an owner with a destructor, a guard or a watched object, or
 * misuses a watched one.
 *
 * @throws {@link LeakError}, or in its place what `fn` throws.
 * @group Testing
 * @example
 * ```ts
 * assertNoLeaks(() => own([1]).borrow()); // throws LeakError
 * ```
 */
export function assertNoLeaks(fn: () => unknown, options?: TrackOptions): void;
export function assertNoLeaks(fn: () => unknown, options: TrackOptions = {}): void | Promise<void> {
  return checked(fn, options, expectNone);
}

/**
 * Tracks until `stop()`, for before and after hooks. It cannot tell concurrent tests apart, as a
 * hook does not enclose its test: use {@link track} in those.
 *
 * @throws `TypeError` for an unknown option.
 * @group Testing
 * @example
 * ```ts
 * const tracker = startTracking();
 * own(dropSpy()).drop();
 * tracker.stop().leaks; // => []
 * ```
 */
export function startTracking(options: TrackOptions = {}): Tracker {
  const journal = new Journal();
  const scope = context.getStore()?.at(-1);
  const check = new Check({
    owners: recordingFor(options, journal),
    isInside: () => (scope ? !!context.getStore()?.includes(scope) : !isElsewhere()),
  });
  let report: Report | undefined;
  return {
    stop() {
      return (report ??= journal.report(verdictNow(check)));
    },
  };
}
