// Which results of a method are promises that may be followed.
import { CallPromise } from "../core/call.js";
import { isObject, tagOf } from "../core/objects/properties.js";
import {
  hasNativePromise,
  isNativePromiseClass,
  isThenable,
  NativePromise,
} from "../core/promises.js";

/**
 * Whether `value` is the language's own promise, of any realm, or a call's. The `then` of anything
 * else, a subclass included, may start a query, so it is never called.
 */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!isObject(value) || !isThenable(value) || Object.hasOwn(value, "then")) return false;
  const prototype = Object.getPrototypeOf(value) as Promise<unknown>;
  return (
    (prototype === NativePromise.prototype && hasNativePromise) ||
    prototype === CallPromise.prototype ||
    (tagOf(value) === "Promise" &&
      Object.hasOwn(prototype, "then") &&
      isNativePromiseClass(prototype.constructor))
  );
}

/** Whether another promise can be given in place of `value`, with nothing lost. */
export const isReplaceable = (value: unknown): value is Promise<unknown> =>
  isPlainPromise(value) && !Object.getOwnPropertyNames(value).length;
