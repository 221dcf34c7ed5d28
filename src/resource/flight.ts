// A call in flight is a borrow.
import { callInFlight } from "../errors/resources.js";
import { isObject } from "../borrow/cell.js";
import { keysOf, tagOf } from "../borrow/graph.js";
import { notify } from "../borrow/observer.js";
import type { Key, Viewed } from "../view/state.js";

/**
 * Whether `value` is the language's own promise, of any realm. The `then` of anything else, a
 * subclass included, may start a query, so it is never called.
 */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!isObject(value) || tagOf(value) !== "Promise" || Object.hasOwn(value, "then")) return false;
  const prototype = Object.getPrototypeOf(value) as Promise<unknown>;
  return (
    prototype === Promise.prototype ||
    (Object.hasOwn(prototype, "then") &&
      /^function Promise\(\) \{\s+\[native code]/.test(String(prototype.constructor)))
  );
}

/** Takes the guard for a call, and gives the function that releases it. */
export function holdForCall({ cell, loan }: Viewed, key: Key | undefined, mutable: boolean) {
  // The call may itself have dropped the resource, or borrowed it.
  if (loan.over || loan.blocker(mutable)) return undefined;
  const guard = loan.guard(mutable);
  guard.plain.extend().purpose = callInFlight(key);
  notify(mutable ? "borrowMut" : "borrow", cell, guard);
  return () => {
    notify("release", cell, guard, guard.plain.extras?.site);
    guard.release();
  };
}

/**
 * A promise in place of `promise`, which calls `done` before its own handlers run. A handler on the
 * original would swallow a rejection that the caller ignores; this way it is reported, once.
 */
export function follow(
  promise: Promise<unknown>,
  done: (() => void) | undefined,
  map: (value: unknown) => unknown,
): Promise<unknown> {
  const next = promise.then(
    (value) => (done?.(), map(value)),
    (error: unknown) => {
      done?.();
      throw error;
    },
  );
  // Such as the `child` of a promisified `exec`. Those that `next` has are the runtime's own.
  for (const key of keysOf(promise)) {
    if (!Object.hasOwn(next, key))
      Reflect.defineProperty(next, key, Reflect.getOwnPropertyDescriptor(promise, key)!);
  }
  return next;
}
