// A call in flight is a borrow.
import type { Mode, Purpose } from "../errors/messages.js";
import { Call } from "../core/call.js";
import { fieldOf, keysOf } from "../core/objects/properties.js";
import { notify, notifyBorrow } from "../core/observer.js";
import type { Viewed } from "../view/state.js";

/** What a view knows of one of its methods. */
export interface MethodRules {
  readonly mode: Mode;
  /** Of its guard. A `detached` method has none. */
  readonly purpose: Purpose | undefined;
  /** Its promise cannot have properties, so the slow look for them is saved. */
  readonly makesNewPromise: boolean;
  /** What the caller gets for a result. */
  readonly give: (value: unknown) => unknown;
}

/** A promise in place of the `work` of a method, which holds a guard until that settles. */
export function inFlight(
  { cell, loan }: Viewed,
  work: Promise<unknown>,
  method: MethodRules,
): Promise<unknown> {
  const { mode, purpose, give } = method;
  const keys = method.makesNewPromise ? [] : keysOf(work);
  // Such a promise, as ky's with its `json()`, can be awaited in ways that we would not see.
  if (hasMethods(work, keys)) return work;

  const call = new Call();
  // The call may itself have dropped the resource, or borrowed it.
  const guard = purpose && !loan.hasEnded && !loan.blocker(mode) ? loan.guard(mode) : undefined;
  if (guard) {
    const attached = guard.node.attach();
    attached.purpose = purpose;
    attached.call = call;
    notifyBorrow(mode, cell, guard);
  }
  const done = () => {
    if (!guard) return;
    notify("release", cell, guard, guard.node.attached?.site);
    guard.release();
  };
  copyProperties(work, keys, call.promise);
  return call.follow(work, done, give);
}

const hasMethods = (promise: object, keys: PropertyKey[]) =>
  keys.some((key) => typeof fieldOf(promise, key) === "function");

/** Such as the `child` of a promisified `exec`. Those that both have are the runtime's own. */
function copyProperties(from: object, keys: PropertyKey[], to: object): void {
  for (const key of keys) {
    if (!Object.hasOwn(to, key))
      Reflect.defineProperty(to, key, Reflect.getOwnPropertyDescriptor(from, key)!);
  }
}
