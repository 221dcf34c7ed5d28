import { expectFunction, expectOptions } from "../errors/arguments.js";
import { isThenable } from "../core/promises.js";
import { context, isIsolated, listen } from "./listen.js";
import { Recording } from "./recording.js";
import { Journal, type Report } from "./report.js";
import { expectNoLeaks } from "./verdict.js";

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

const isIn = (scope: Recording) => () => !!context.getStore()?.includes(scope);

function countsAll(options: TrackOptions): boolean {
  expectOptions(options, { all: "boolean", isolated: "boolean" });
  return !!options.all;
}

/** Runs `fn` in a context of its own, and then `conclude`, unless `fn` fails. */
function record<C>(
  fn: () => unknown,
  options: TrackOptions,
  conclude: (recording: Recording, all: boolean) => C,
  recording = new Recording(),
): C | Promise<C> {
  expectFunction("fn", fn);
  const all = countsAll(options);
  recording.isolated = !!options.isolated;
  const outer = (!recording.isolated && context.getStore()) || [];
  const stop = listen(recording, { isInside: isIn(recording) });
  let pending = false;
  try {
    const result = context.run([...outer, recording], fn);
    pending = isThenable(result);
    return pending
      ? Promise.resolve(result)
          .finally(stop)
          .then(() => conclude(recording, all))
      : conclude(recording, all);
  } finally {
    if (!pending) stop();
  }
}

/**
 * Runs an async `fn` and reports once it has settled. Concurrent calls do not see each other's
 * values.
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
  return record(fn, options, (...args) => journal.report(...args), new Recording(journal.add));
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
  return record(fn, options, expectNoLeaks);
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
  const all = countsAll(options);
  const journal = new Journal();
  const recording = new Recording(journal.add);
  const scope = context.getStore()?.at(-1);
  const stop = listen(recording, { isInside: scope ? isIn(scope) : () => !isIsolated() });
  let report: Report | undefined;
  return {
    stop() {
      stop();
      return (report ??= journal.report(recording, all));
    },
  };
}
