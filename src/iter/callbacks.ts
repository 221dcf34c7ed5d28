export type Callback<T, R> = (item: T, index: number) => R;

/** The functions whose second parameter is no index, as that of `Char.isDigit` is a radix. */
export const takesNoIndex = new WeakSet<object>();

/** `fn`, as an iterator may call it with an item and its index. */
export const asCallback = <F extends (...args: never[]) => unknown>(fn: F): F =>
  takesNoIndex.has(fn) ? (((item: never) => fn(item)) as F) : fn;

/** The start of a function with at most one parameter, which is a name or a pattern. */
const ONE_PARAMETER = /^(async\s+)?([\w$]+\s*=>|[\w$*\s]*\(\s*([\w$]*|[[{][^().=]*[\]}])\s*\))/;

/**
 * False only if the text of `fn` shows that it has no way to a second argument. It changes no item:
 * it spares the reading ahead that working out an index from the back can take.
 */
export function canSeeIndex(fn: Callback<never, unknown>): boolean {
  const text = Function.prototype.toString.call(fn);
  return fn.length > 1 || !ONE_PARAMETER.test(text) || /\b(arguments|eval)\b|\[native/.test(text);
}
