// Stands in for the parts of Node that `ownership-ts/testing` imports.

export const files = new Map<string, string>();

export const readFileSync = (path: string): string => files.get(path) ?? "";

const { setTimeout } = globalThis;

export const sep = "/";
export const executionAsyncResource = (): object => globalThis;
export const createHook = () => ({ enable() {}, disable() {} });
export const types = { isRegExp: (value: unknown): boolean => value instanceof RegExp };
export const AsyncResource = { bind: <F>(fn: F): F => fn };

/** Only a promise's state is asked for, which a browser cannot tell at once. */
export const inspect = (): string => "Promise { <pending> }";

const wait = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** The modules that `watchBuiltins` hooks are empty. This much is for a check and its report. */
export default { cwd: (): string => "/", scheduler: { wait, yield: wait } };

export const basename = (path: string): string => path;

/** A store lasts until its function has settled, so it cannot tell concurrent calls apart. */
export class AsyncLocalStorage<T> {
  readonly #running = new Set<T>();

  getStore(): T | undefined {
    return [...this.#running].at(-1);
  }

  run(store: T, fn: () => unknown): unknown {
    const leave = () => this.#running.delete(store);
    this.#running.add(store);
    let result;
    try {
      result = fn();
      return result instanceof Promise ? result.finally(leave) : result;
    } finally {
      if (!(result instanceof Promise)) leave();
    }
  }
}
