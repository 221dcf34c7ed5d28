// The timers of the checks themselves. They are taken now, as a test may fake them.
import { clearTimeout, setImmediate, setTimeout } from "node:timers";
import { NativePromise } from "../../core/promises.js";

const [soon, later] = [setImmediate, setTimeout];
export const cancel = clearTimeout;

let depth = 0;

/** Whether the timer that is being made is one of these, and so no leak. */
export const isOwnWork = (): boolean => depth > 0;

export function after(ms: number, fn: () => void): NodeJS.Timeout {
  depth++;
  try {
    return later(fn, ms);
  } finally {
    depth--;
  }
}

/** Waits for `ms`, or with 0 for the next turn of the event loop. */
export const pause = (ms: number): Promise<void> =>
  new NativePromise((resolve) => (ms ? after(ms, resolve) : soon(resolve)));
