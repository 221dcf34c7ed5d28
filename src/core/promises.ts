export const isNativePromiseClass = (type: unknown): boolean =>
  /^function Promise\(\) \{\s+\[native/.test(String(type));

/** The language's own class. The global one may have been replaced, as by Bluebird. */
export const NativePromise = (async () => {})().constructor as PromiseConstructor;

/** False only where async functions were compiled away too, so that there is no way to that class. */
export const hasNativePromise = isNativePromiseClass(NativePromise);

/** Reading the `then` of a call's promise counts as awaiting it, so a promise is not asked. */
export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  value instanceof NativePromise ||
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
