// The messages of `Iter`.
import { atCaller } from "./stack.js";

export const alreadyRunning = () => atCaller(new TypeError("this iterator is already running"));

export const hasNoEnd = (what: string) => atCaller(new RangeError(`${what} has no end`));
