// The timers of the checks themselves. A test may have faked the usual ones, even before this loads.
import timers from "node:timers/promises";
import type { Callable } from "../../view/state.js";

let depth = 0;

/** Whether the timer that is being made is one of these, and so no leak. */
export const isOwnWork = (): boolean => depth > 0;

/** Waits for `ms`, or with 0 for the next turn of the event loop. */
export function pause(ms: number, options?: { ref: false }): Promise<void> {
  // Fakes replace the exports of the module and the methods of its scheduler, but not those of its class.
  const { scheduler } = timers;
  const inherited = Object.getPrototypeOf(scheduler) as Partial<typeof scheduler>;
  const real = (inherited.wait ? inherited : scheduler) as typeof scheduler;
  depth++;
  try {
    return ms ? real.wait.call(scheduler, ms, options as never) : real.yield.call(scheduler);
  } finally {
    depth--;
  }
}

type Faked = Callable & { clock?: { _nextTick?: Callable } };
const found = (globalThis as { process?: { nextTick: unknown } }).process?.nextTick as
  Faked | undefined;
/** Sinon's clock, which Jest and Vitest use too, keeps the function that it has replaced. */
const nextTick = found?.clock?._nextTick ?? found ?? queueMicrotask;

/** Runs `fn` before the next callback of the event loop, once a chain of `await`s has run dry. */
export const atEndOfTurn = (fn: () => void): void => void nextTick(fn);
