/** The functions whose second parameter is no index, as that of `Char.isDigit` is a radix. */
export const takesNoIndex = new WeakSet<object>();

/** `fn`, as an iterator may call it with an item and its index. */
export const asCallback = <F extends (...args: never[]) => unknown>(fn: F): F =>
  takesNoIndex.has(fn) ? (((item: never) => fn(item)) as F) : fn;
