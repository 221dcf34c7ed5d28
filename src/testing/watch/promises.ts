// Learning how a promise settles, with no effect on the program. A handler of ours would hide a
// rejection that nothing handles, and a promise in its place would cost a tick. So ours is added
// only when the program adds its own.
import { inspect } from "node:util";
import v8 from "node:v8";
import type { Callable } from "../../view/state.js";
import { isPlainPromise } from "../../view/promises.js";
import { NativePromise } from "../../core/promises.js";
import { guarded, otherRuntime } from "../record/hooks.js";
import { beforeCall } from "./callbacks.js";

export interface Observed {
  readonly isAwaited: boolean;
  /** The state of a thenable that is no plain promise is unknown until it has been awaited. */
  state(): "pending" | "fulfilled" | "rejected" | "unknown";
  /** Says whether it is fulfilled. If so, no rejection can be hidden, and the handlers run soon. */
  takeIfFulfilled(): boolean;
}

interface Handlers {
  fulfilled?(value: unknown): void;
  rejected?(): void;
}

/** What is to run when each promise is first awaited. */
const waiting = new WeakMap<object, (() => void)[]>();
/** The promises whose `then` has been read. */
const claimed = new WeakSet<object>();
const tripwires = new WeakMap<object, object>();

/** Takes the tripwire away from a promise that is getting a handler, and runs what has waited for that. */
function trip(promise: object, prototype: object): void {
  const due = waiting.get(promise);
  if (!due) return;
  waiting.delete(promise);
  Reflect.setPrototypeOf(promise, prototype);
  for (const run of due) run();
}

/**
 * Calls `heard` if `promise` gets a handler before the next microtask. An `await` makes a promise whose
 * parent it is, just after it has read the `constructor`. Code that only reads that makes none.
 */
function listenForHandler(promise: object, heard: () => void): void {
  // Only Node can tell the two apart.
  if (!v8.promiseHooks || otherRuntime) return heard();
  const stop = v8.promiseHooks.onInit((_, parent) => parent === promise && heard());
  void NativePromise.resolve().then(stop as () => void);
}

/** A prototype in front of `prototype`, which takes itself away when a promise is awaited. */
function tripwireFor(prototype: object): object {
  const tripwire =
    tripwires.get(prototype) ??
    (Object.create(prototype, {
      constructor: {
        get(this: object) {
          if (waiting.has(this)) listenForHandler(this, () => trip(this, prototype));
          return prototype.constructor;
        },
      },
      // An async function that returns the promise reads this at once, and calls it a microtask later.
      then: {
        get(this: object): unknown {
          claimed.add(this);
          const then = Reflect.get(prototype, "then", this) as Callable;
          return beforeCall(then, () => trip(this, prototype));
        },
        set(this: object, value: unknown) {
          Object.defineProperty(this, "then", { value, writable: true, configurable: true });
        },
      },
    }) as object);
  tripwires.set(prototype, tripwire);
  return tripwire;
}

function stateOfPromise(promise: object): ReturnType<Observed["state"]> {
  const text = inspect(promise, { depth: 0, customInspect: false, maxStringLength: 0 });
  return (
    (/^[^{]*\{\s*<(pending|rejected)>/.exec(text)?.[1] as "pending" | "rejected" | undefined) ??
    "fulfilled"
  );
}

/** Runs `handlers` when `thenable` settles, just before the program's own, if that has any. */
export function observe(thenable: PromiseLike<unknown>, handlers: Handlers): Observed {
  const isPlain = waiting.has(thenable) || isPlainPromise(thenable);
  let state: "fulfilled" | "rejected" | undefined;
  let isAwaited = false;
  let isTaken = false;
  const observed: Observed = {
    get isAwaited() {
      return isAwaited || claimed.has(thenable);
    },
    state: () =>
      state ?? (isPlain ? stateOfPromise(thenable) : observed.isAwaited ? "pending" : "unknown"),
    takeIfFulfilled() {
      const isFulfilled = observed.state() === "fulfilled";
      if (isFulfilled && !state && !isTaken) follow();
      return isFulfilled;
    },
  };
  const follow = () => {
    isTaken = true;
    // The `then` of the promise itself would count as the program's.
    void NativePromise.prototype.then.call(
      thenable,
      (value) => settle("fulfilled", value),
      () => settle("rejected"),
    );
  };
  const settle = guarded("what a promise gives", (outcome: typeof state, value?: unknown) => {
    if (state) return;
    state = outcome;
    if (outcome === "fulfilled") handlers.fulfilled?.(value);
    else handlers.rejected?.();
  });

  if (isPlain) {
    if (!waiting.has(thenable)) {
      waiting.set(thenable, []);
      isAwaited = !Reflect.setPrototypeOf(
        thenable,
        tripwireFor(Object.getPrototypeOf(thenable) as object),
      );
    }
    waiting.get(thenable)!.push(() => {
      isAwaited = true;
      thenable.then(
        (value) => settle("fulfilled", value),
        () => settle("rejected"),
      );
    });
    return observed;
  }

  // Another `then` may start a query each time that it is called, so ours goes with the program's.
  const then = Reflect.get(thenable, "then") as Callable;
  Reflect.defineProperty(thenable, "then", {
    configurable: true,
    writable: true,
    value(this: unknown, fulfilled: unknown, rejected: unknown, ...rest: unknown[]) {
      isAwaited = true;
      const after = (outcome: typeof state, handler: unknown) =>
        typeof handler === "function"
          ? beforeCall(handler as Callable, ([value]) => settle(outcome, value))
          : handler;
      return then.call(this, after("fulfilled", fulfilled), after("rejected", rejected), ...rest);
    },
  });
  return observed;
}
