import { isThenable } from "./objects/promises.js";
import { tagOf } from "./objects/properties.js";

/**
 * An async call that holds a guard, or waits for one. Its caller gets `promise`, which lets us tell
 * whether anything is waiting for the result, and reject it early.
 */
export class Call<T = unknown> {
  isAwaited = false;
  declare resolve: (this: void, value: unknown) => void;
  declare reject: (this: void, reason: unknown) => void;
  readonly promise: Promise<T> = new CallPromise<T>(this);

  /**
   * Settles as `work` does, once `done` has run. A handler on `work` alone would swallow a rejection
   * that the caller ignores. This way it is reported, once.
   */
  follow(work: Promise<unknown>, done: () => void, map = (value: unknown) => value): Promise<T> {
    void work.then(
      (value) => {
        done();
        this.resolve(map(value));
      },
      (error: unknown) => {
        done();
        this.reject(error);
      },
    );
    return this.promise;
  }
}

class CallPromise<T> extends Promise<T> {
  readonly #call: Call;

  constructor(call: Call) {
    super((resolve, reject) => {
      call.resolve = resolve as Call["resolve"];
      call.reject = reject;
    });
    this.#call = call;
  }

  // `await`, `then` and the combinators all read `constructor` at once. The getter must be on a
  // prototype: on a promise itself it would slow every promise in V8.
  static {
    Object.defineProperty(this.prototype, "constructor", {
      get(this: object) {
        if (#call in this) this.#call.isAwaited = true;
        return Promise;
      },
    });
  }
}

/**
 * Whether `value` is the language's own promise, of any realm, or a call's. The `then` of anything
 * else, a subclass included, may start a query, so it is never called.
 */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!isThenable(value) || Object.hasOwn(value, "then")) return false;
  const prototype = Object.getPrototypeOf(value) as Promise<unknown>;
  return (
    prototype === Promise.prototype ||
    prototype === CallPromise.prototype ||
    (tagOf(value) === "Promise" &&
      Object.hasOwn(prototype, "then") &&
      /^function Promise\(\) \{\s+\[native code]/.test(String(prototype.constructor)))
  );
}
