// Which test file some async work belongs to. A runner may run several files in one process, and
// what one has left running must not count for the next.
import { AsyncLocalStorage } from "node:async_hooks";

/** Under Jest each file has its own copy of this module, so the storage is kept on Node's class. */
const SHARED = Symbol.for("ownership-ts.files");
if (!Object.hasOwn(AsyncLocalStorage, SHARED))
  Object.defineProperty(AsyncLocalStorage, SHARED, { value: new AsyncLocalStorage() });

/** A file is known by a symbol, which keeps nothing of its sandbox alive. */
const starters = Reflect.get(AsyncLocalStorage, SHARED) as AsyncLocalStorage<symbol>;

let current: symbol | undefined;

export function startFile(): void {
  current = Symbol();
}

export const isOfEarlierFile = (): boolean =>
  !!current && (starters.getStore() ?? current) !== current;

/** Whether a file is running, and the running code is not yet known as any file's. */
export const isUnclaimed = (): boolean => !!current && !starters.getStore();

/** Makes the running code, and all that it starts, the current file's. Gives a function that does so again. */
export function claimForFile(): () => void {
  const file = current;
  const claim = () => file && starters.enterWith(file);
  claim();
  return claim;
}
