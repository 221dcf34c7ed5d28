import { atCaller } from "../errors/stack.js";
import { Handle } from "../core/handle.js";
import { isObject } from "../core/objects/properties.js";
import { isList, kindOf } from "../core/objects/shapes.js";
import { unwrap } from "../view/state.js";

/**
 * The result of a comparison: less, equal or greater.
 *
 * @rust `std::cmp::Ordering`
 * @group Slices
 */
export type Ordering = -1 | 0 | 1;

const sign = <T>(a: T, b: T): Ordering => (a < b ? -1 : a > b ? 1 : 0);

const isDate = (value: unknown): value is Date => isObject(value) && kindOf(value) === "Date";

/** What a value is compared by: handles and views stand for their contents. */
export function contentsOf(value: unknown): unknown {
  if (typeof value !== "object") return value;
  while (value instanceof Handle) {
    value._loan.read();
    value = value._peek();
  }
  return unwrap(value);
}

/** By code point, which is the order of UTF-8. JavaScript's `<` puts U+FFFF after U+10000. */
function compareText(a: string, b: string): Ordering {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return sign(a.codePointAt(at) ?? -1, b.codePointAt(at) ?? -1);
}

/**
 * Rust's `Ord`, for numbers, bigints, booleans, text, dates and lists of them. `undefined` is
 * `None`.
 */
export function compare(left: unknown, right: unknown): Ordering {
  const a = contentsOf(left);
  const b = contentsOf(right);
  if (typeof a === typeof b) {
    if (typeof a === "string") return compareText(a, b as string);
    if (typeof a === "number" && (Number.isNaN(a) || Number.isNaN(b))) {
      throw atCaller(new TypeError("NaN has no order: use a method that takes a comparator"));
    }
    if (typeof a === "number" || typeof a === "bigint" || typeof a === "boolean")
      return sign<unknown>(a, b);
  }
  if (a === undefined || b === undefined) return sign(a !== undefined, b !== undefined);
  if (isDate(a) && isDate(b)) return compare(+a, +b);
  if (isList(a) && isList(b)) {
    for (let at = 0; at < a.length && at < b.length; at++) {
      const order = compare(a[at], b[at]);
      if (order) return order;
    }
    return sign(a.length, b.length);
  }
  throw atCaller(
    new TypeError(`cannot order ${typeof a} and ${typeof b}: use a method that takes a comparator`),
  );
}

/**
 * Rust's `==`, as `#[derive(PartialEq)]` gives it: plain data by content, and a class instance by
 * its own `equals` or else by identity.
 */
export function equal(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" && typeof right !== "object") return left === right;
  const pairs = [[left, right]];
  const met = new Map<object, Set<object>>();
  for (const pair of pairs) {
    const [a, b] = pair.map(contentsOf);
    if (a === b) continue;
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
    if (met.get(a)?.has(b)) continue;
    met.set(a, (met.get(a) ?? new Set<object>()).add(b));

    const kind = kindOf(a);
    if (isList(a) && isList(b)) {
      if (a.length !== b.length) return false;
      for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) pairs.push([a[at], b[at]]);
    } else if (kind !== kindOf(b)) {
      return false;
    } else if (kind === "Date") {
      pairs.push([+a, +b]);
    } else if (kind === "Object" || kind === "Map" || kind === "Set") {
      const [x, y] = [a, b].map(
        (side) =>
          new Map(kind === "Object" ? Object.entries(side) : (side as Set<unknown>).entries()),
      );
      if (x.size !== y.size) return false;
      for (const [key, item] of x) {
        if (!y.has(key)) return false;
        pairs.push([item, y.get(key)]);
      }
    } else if (!(a as { equals?(other: unknown): boolean }).equals?.(b)) {
      return false;
    }
  }
  return true;
}
