import { badArgument, expectFunction } from "../errors/arguments.js";
import { expectCount, expectRange, indexOutOfBounds, rangeFits } from "../errors/range.js";
import { share } from "../borrow/joint.js";
import type { Cell } from "../borrow/cell.js";
import { copyData } from "../borrow/copy.js";
import { Handle } from "../borrow/handle.js";
import { hold } from "../borrow/hold.js";
import { Borrowed } from "../borrow/iterator.js";
import { jsonOf } from "../borrow/json.js";
import type { Loan } from "../borrow/loan.js";
import type { DeepReadonly } from "../view/readonly.js";
import { viewOf } from "../view/view.js";
import { cloneValue } from "../borrow/clone.js";
import { elementsOf, endOf, readAll, type Items } from "./items.js";
import { Elements } from "./iter.js";
import { compare, equal, plain, type Ordering } from "./order.js";

/**
 * Where a binary search ended: at a match, or else where the value would be inserted.
 *
 * @rust `Result<usize, usize>`
 * @group Slices
 */
export interface SearchResult {
  /** Whether the element at `index` matches: Rust's `Ok`. */
  found: boolean;
  /** The index of the match, or the insertion point. */
  index: number;
}

/**
 * The methods of `[T]` that read. Vectors and mutable slices have them too. The handle classes are
 * built from these methods, and so come as parameters: `S` is `Slice<T>`, `V` is `Vec<T>` and `L` is
 * `SliceLike<T>`.
 */
export abstract class SliceMethods<T, S, V, L> extends Handle<Items<T>> {
  /** @internal */
  override _peek(): T[] {
    return elementsOf(this);
  }

  /** @internal A shared slice of a range that is known to be in bounds. */
  declare readonly _slice: (loan: Loan, start: number, end: number) => S;
  /** @internal A new vector that takes `items` over. */
  declare readonly _vec: (items: T[]) => V;

  /** @internal A shared slice of all the elements, with the methods that it is known to have. */
  _all(): SliceMethods<T, S, V, L> {
    return this.slice() as SliceMethods<T, S, V, L>;
  }

  /** @internal An element as seen through `loan`, or else through a new shared borrow. */
  _element(index: number, loan?: Loan): DeepReadonly<T> {
    const item = this._cell.value[this._start + index];
    return (
      typeof item === "object" ? viewOf(this._cell, loan ?? share(this._loan), item) : item
    ) as DeepReadonly<T>;
  }

  /**
   * The number of elements.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::len`
   */
  len(): number {
    this._loan.read();
    return endOf(this) - this._start;
  }

  /**
   * Whether there are no elements.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::is_empty`
   */
  isEmpty(): boolean {
    return this.len() === 0;
  }

  /**
   * The element at `index`. An object comes as a read-only view, which is a shared reference.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&x[i]`
   * @example
   * ```ts
   * const rows = Vec.of({ id: 1 });
   * const first = rows.index(0);
   * rows.push({ id: 2 });
   * first.id; // throws E0502
   * ```
   */
  index(index: number): DeepReadonly<T> {
    this._loan.read();
    const at = this._start + index;
    if (!(Number.isInteger(index) && index >= 0 && at < endOf(this)))
      indexOutOfBounds(index, this.len());
    const item = this._cell.value[at];
    return (typeof item === "object" ? this._element(index) : item) as DeepReadonly<T>;
  }

  /**
   * The element at `index`, or `undefined` past the end.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::get`
   */
  get(index: number): DeepReadonly<T> | undefined {
    const length = this.len();
    expectCount("index", index);
    return index < length ? this._element(index) : undefined;
  }

  /**
   * The first element, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::first`
   */
  first(): DeepReadonly<T> | undefined {
    return this.get(0);
  }

  /**
   * The last element, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::last`
   */
  last(): DeepReadonly<T> | undefined {
    return this.get(Math.max(this.len() - 1, 0));
  }

  /**
   * A shared reference to all the elements.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&x`
   */
  ref(): S {
    return this.slice();
  }

  /**
   * A shared reference to the elements from `start` up to `end`, in O(1).
   *
   * @throws `BoundsError` for a range that is reversed or out of bounds.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&x[start..end]`
   * @example
   * ```ts
   * Vec.of(1, 2, 3, 4).slice(1, 3).toArray(); // => [2, 3]
   * ```
   */
  slice(start = 0, end?: number): S {
    const length = this.len();
    if (end === undefined) end = length;
    expectRange(start, end, length);
    return this._slice(share(this._loan), start, end);
  }

  /**
   * As `slice`, but gives `undefined` for a range that is reversed or out of bounds.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `x.get(start..end)`
   */
  trySlice(start = 0, end: number = this.len()): S | undefined {
    return rangeFits(start, end, this.len()) ? this.slice(start, end) : undefined;
  }

  /**
   * The elements before `mid`, and those from it on.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split_at`
   */
  splitAt(mid: number): [S, S] {
    return [this.slice(0, mid ?? badArgument("mid", "a number", mid)), this.slice(mid)];
  }

  /**
   * As `splitAt`, but gives `undefined` past the end.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split_at_checked`
   */
  splitAtChecked(mid: number): [S, S] | undefined {
    expectCount("mid", mid);
    return mid <= this.len() ? this.splitAt(mid) : undefined;
  }

  /**
   * The first element and the rest, unless empty.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split_first`
   */
  splitFirst(): [DeepReadonly<T>, S] | undefined {
    return this.isEmpty() ? undefined : [this.index(0), this.slice(1)];
  }

  /**
   * The last element and the rest, unless empty.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split_last`
   */
  splitLast(): [DeepReadonly<T>, S] | undefined {
    const last = this.len() - 1;
    return last < 0 ? undefined : [this.index(last), this.slice(0, last)];
  }

  /**
   * Iterates over the elements. The iterator is a shared reference.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::iter`
   * @example
   * ```ts
   * const list = Vec.of(1, 2);
   * for (const n of list.iter()) list.push(n); // throws E0502
   * ```
   */
  iter(): IterableIterator<DeepReadonly<T>> {
    return new Elements(
      this._cell as Cell<Items<DeepReadonly<T>>>,
      share(this._loan),
      this._start,
      endOf(this),
    );
  }

  /**
   * As `iter()`, for `for…of` and spread.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `for item in &x`
   */
  [Symbol.iterator](): IterableIterator<DeepReadonly<T>> {
    return this.iter();
  }

  /**
   * Iterates over slices of `size` elements. The last may be shorter.
   *
   * @throws `BoundsError` if `size` is 0.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::chunks`
   * @example
   * ```ts
   * [...Vec.of(1, 2, 3).chunks(2)].map((c) => c.toArray()); // => [[1, 2], [3]]
   * ```
   */
  chunks(size: number): IterableIterator<S> {
    return strides(this._all(), size, size, 1);
  }

  /**
   * Iterates over slices of exactly `size` elements, and leaves out what remains.
   *
   * @throws `BoundsError` if `size` is 0.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::chunks_exact`
   */
  chunksExact(size: number): IterableIterator<S> {
    return strides(this._all(), size, size, size);
  }

  /**
   * Iterates over every run of `size` neighbours.
   *
   * @throws `BoundsError` if `size` is 0.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::windows`
   * @example
   * ```ts
   * [...Vec.of(1, 2, 3).windows(2)].map((w) => w.toArray()); // => [[1, 2], [2, 3]]
   * ```
   */
  windows(size: number): IterableIterator<S> {
    return strides(this._all(), size, 1, size);
  }

  /**
   * Iterates over the slices between the elements that match `predicate`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split`
   * @example
   * ```ts
   * [...Vec.of(1, 0, 2, 3).split((n) => n === 0)].map((p) => p.toArray()); // => [[1], [2, 3]]
   * ```
   */
  split(predicate: (item: DeepReadonly<T>) => boolean): IterableIterator<S> {
    expectFunction("predicate", predicate);
    const all = this._all();
    function* parts() {
      let start = 0;
      for (let at = 0; at < all.len(); at++) {
        if (!predicate(all.index(at))) continue;
        yield all.slice(start, at);
        start = at + 1;
      }
      yield all.slice(start);
    }
    return new Borrowed(all._loan, parts());
  }

  /**
   * Whether an element equals `item`. Plain data is compared by content.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::contains`
   */
  contains(item: T | DeepReadonly<T>): boolean {
    for (let at = 0; at < this.len(); at++)
      if (equal(this._cell.value[this._start + at], item)) return true;
    return false;
  }

  /**
   * Whether the first elements equal `prefix`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::starts_with`
   */
  startsWith(prefix: L): boolean {
    return !!this.stripPrefix(prefix);
  }

  /**
   * Whether the last elements equal `suffix`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::ends_with`
   */
  endsWith(suffix: L): boolean {
    return !!this.stripSuffix(suffix);
  }

  /**
   * What follows `prefix`, or `undefined` if the slice does not start with it.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::strip_prefix`
   */
  stripPrefix(prefix: L): S | undefined {
    const wanted = readAll<T>(prefix, "prefix");
    const [head, rest] = this.splitAtChecked(wanted.length) ?? [];
    return head && equal(head, wanted) ? rest : undefined;
  }

  /**
   * What precedes `suffix`, or `undefined` if the slice does not end with it.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::strip_suffix`
   */
  stripSuffix(suffix: L): S | undefined {
    const wanted = readAll<T>(suffix, "suffix");
    const [rest, tail] = this.splitAt(Math.max(this.len() - wanted.length, 0));
    return equal(tail, wanted) ? rest : undefined;
  }

  /**
   * Finds `item` in a sorted slice. Of several matches, gives the last.
   *
   * @throws `TypeError` for elements that have no order.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::binary_search`
   * @example
   * ```ts
   * Vec.of(1, 3, 5).binarySearch(3); // => { found: true, index: 1 }
   * Vec.of(1, 3, 5).binarySearch(4); // => { found: false, index: 2 }
   * ```
   */
  binarySearch(item: T | DeepReadonly<T>): SearchResult {
    return this.binarySearchBy((probe) => compare(probe, item));
  }

  /**
   * As `binarySearch`, where `order` is negative for an element before the target, zero at it and
   * positive after it.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::binary_search_by`
   */
  binarySearchBy(order: (item: DeepReadonly<T>) => number): SearchResult {
    expectFunction("order", order);
    const all = this._all();
    return hold(all._loan, false, () => {
      let base = 0;
      let size = all.len();
      if (!size) return { found: false, index: 0 };
      for (let half; (half = Math.floor(size / 2)); size -= half) {
        if (order(all.index(base + half)) <= 0) base += half;
      }
      const last = order(all.index(base));
      return { found: last === 0, index: last < 0 ? base + 1 : base };
    });
  }

  /**
   * The index of the first element that fails `predicate`, given that all which pass come first.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::partition_point`
   * @example
   * ```ts
   * Vec.of(1, 2, 7, 9).partitionPoint((n) => n < 5); // => 2
   * ```
   */
  partitionPoint(predicate: (item: DeepReadonly<T>) => boolean): number {
    expectFunction("predicate", predicate);
    return this.binarySearchBy((item) => (predicate(item) ? -1 : 1)).index;
  }

  /**
   * Whether no element is greater than the next.
   *
   * @throws `TypeError` for elements that have no order.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::is_sorted`
   */
  isSorted(): boolean {
    const items = readAll<T>(this, "this");
    return items.every(
      (item, at) =>
        !at ||
        (!Number.isNaN(item) && !Number.isNaN(items[at - 1]) && compare(items[at - 1], item) <= 0),
    );
  }

  /**
   * The elements as text, with `separator` between them, in a JavaScript string.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::join`
   * @example
   * ```ts
   * Vec.of("a", "b").join("-"); // => "a-b"
   * ```
   */
  join(separator: string | { toString(): string; len(): number }): string {
    const between = plain(separator);
    if (typeof between !== "string") badArgument("separator", "text", separator);
    return readAll<T>(this, "this")
      .map((item) => String(plain(item)))
      .join(between);
  }

  /**
   * Clones the elements into a new vector.
   *
   * @throws `TypeError` for an element that cannot be cloned.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::to_vec`
   */
  toVec(): V {
    return this._vec(cloneValue(readAll<T>(this, "this")));
  }

  /**
   * Copies the elements into a JavaScript array. Plain data is copied at every depth; owners and
   * class instances come as read-only views.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `x.iter().collect()`
   */
  toArray(): DeepReadonly<T>[] {
    const loan = share(this._loan);
    return copyData(elementsOf(this), (node) =>
      viewOf(this._cell, loan, node),
    ) as DeepReadonly<T>[];
  }

  /**
   * As `toArray()`, for `JSON.stringify`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `serde::Serialize`
   */
  toJSON(): DeepReadonly<T>[] {
    return jsonOf(this, () => this.toArray());
  }

  /**
   * Whether both have equal elements. Plain data is compared by content.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `a == b`
   */
  equals(other: L): boolean {
    return equal(this, readAll(other, "other"));
  }

  /**
   * Compares element by element.
   *
   * @throws `TypeError` for elements that have no order.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Ord::cmp`
   */
  compare(other: L): Ordering {
    return compare(this, readAll(other, "other"));
  }
}

/** Slices of up to `size` elements, `step` apart, while at least `least` are left. */
function strides<T, S>(
  all: SliceMethods<T, S, unknown, never>,
  size: number,
  step: number,
  least: number,
): IterableIterator<S> {
  expectCount("size", size, 1);
  const length = all.len();
  function* parts() {
    for (let at = 0; at + least <= length; at += step)
      yield all._slice(all._loan, at, Math.min(at + size, length));
  }
  return new Borrowed(all._loan, parts());
}
