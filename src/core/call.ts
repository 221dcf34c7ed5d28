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
    this.isAwaited = false;
    this.promise = new CallPromise<T>(this);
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
}

export class CallPromise<T> extends Promise<T> {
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
    void Object.defineProperty(this.prototype, "constructor", {
      get(this: object) {
        if (#call in this) this.#call.isAwaited = true;
        return Promise;
      },
    });
  }
}
