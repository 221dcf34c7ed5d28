import { hasNativePromise, isThenable, NativePromise } from "./promises.js";

/**
 * An async call that holds a guard, or waits for one. Its caller gets `promise`, which lets us tell
 * whether anything is waiting for the result, and reject it early.
 */
export class Call<T = unknown> {
  declare isAwaited: boolean;
  declare resolve: (this: void, value: unknown) => void;
  declare reject: (this: void, reason: unknown) => void;
  declare readonly promise: Promise<T>;

  constructor() {
    // Another library's promise does not tell, and a missed check costs less than a false one.
    this.isAwaited = !hasNativePromise;
    this.promise = hasNativePromise
      ? new CallPromise<T>(this)
      : new NativePromise<T>((resolve, reject) => Object.assign(this, { resolve, reject }));
  }

  /**
   * Settles as `work` does, once `done` has run. A handler on `work` alone would swallow a rejection
   * that the caller ignores. This way it is reported, once.
   */
  follow(work: Promise<unknown>, done: () => void, map?: (value: unknown) => unknown): Promise<T> {
    void work.then(
      (value) => {
        done();
        this.resolve(map ? map(value) : value);
      },
      (error: unknown) => {
        done();
        this.reject(error);
      },
    );
    return this.promise;
  }

  /** Runs `work` now, and settles with its result once that has settled and `done` has run. */
  settle(work: () => unknown, done: () => void): void {
    try {
      const result = work();
      if (isThenable(result)) return void this.follow(NativePromise.resolve(result), done);
      done();
      this.resolve(result);
    } catch (error) {
      done();
      this.reject(error);
    }
  }
}

export class CallPromise<T> extends NativePromise<T> {
  readonly #call: Call;

  constructor(call: Call) {
    super((resolve, reject) => {
      call.resolve = resolve as Call["resolve"];
      call.reject = reject;
    });
    this.#call = call;
  }

  // `await` and the combinators read `constructor` at once, and an async function that returns the
  // promise reads `then`. The getters must be on a prototype: on a promise itself they would slow
  // every promise in V8.
  static {
    for (const key of ["constructor", "then"]) {
      void Object.defineProperty(this.prototype, key, {
        get(this: object): unknown {
          if (#call in this) this.#call.isAwaited = true;
          return key === "then" ? Reflect.get(NativePromise.prototype, key) : NativePromise;
        },
        set(this: object, value: unknown) {
          Object.defineProperty(this, key, { value, writable: true, configurable: true });
        },
      });
    }
  }
}
