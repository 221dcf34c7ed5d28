import { expectFunction, refuseArguments } from "../errors/arguments.js";
import { countOf, usize, type Usize } from "../errors/range.js";
import { hold } from "../core/hold.js";
import type { DeepReadonly } from "../view/readonly.js";
import { compare, equal } from "../data/order.js";
import type { Family, IterOf, Of } from "../iter/family.js";
import { readAll, type Comparable } from "./items.js";
import { Pieces, Runs, Strides } from "./pieces.js";
import { SliceMethods } from "./read.js";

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

/** The methods of `[T]` that look for elements, or cut it into pieces. */
export abstract class SliceSearchMethods<
  T,
  S,
  V,
  L,
  F extends Family = Family,
> extends SliceMethods<T, S, V, L, F> {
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
  chunks(size: Usize): IterOf<F, S> {
    size = usize(size);
    return this._iter(new Strides(this._all(), size, size, 1));
  }

  /**
   * Iterates over slices of exactly `size` elements. What is left over is its `remainder()`.
   *
   * @throws `BoundsError` if `size` is 0.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::chunks_exact`
   */
  chunksExact(size: Usize): Of<F, "chunksExact", S> {
    const [step, all] = [usize(size), this._all()];
    const chunks: { remainder(): S } = this._iter(new Strides(all, step, step, step));
    chunks.remainder = () => all.slice(all.len() - (all.len() % step));
    return chunks;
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
  windows(size: Usize): IterOf<F, S> {
    size = usize(size);
    return this._iter(new Strides(this._all(), size, 1, size));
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
  split(predicate: (item: DeepReadonly<T>) => boolean): IterOf<F, S> {
    expectFunction("predicate", predicate);
    return this._iter(new Pieces(this._all(), predicate, Infinity));
  }

  /**
   * As `split`, but gives at most `count` slices, the last of which is all that is left.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::splitn`
   */
  splitn(count: Usize, predicate: (item: DeepReadonly<T>) => boolean): IterOf<F, S> {
    count = countOf("count", count);
    expectFunction("predicate", predicate);
    return this._iter(new Pieces(this._all(), predicate, count));
  }

  /**
   * Iterates over the runs in which `together` is true of each element and the next.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::chunk_by`
   * @example
   * ```ts
   * [...Vec.of(1, 1, 2).chunkBy((a, b) => a === b)].map((c) => c.len()); // => [2, 1]
   * ```
   */
  chunkBy(together: (a: DeepReadonly<T>, b: DeepReadonly<T>) => boolean): IterOf<F, S> {
    expectFunction("together", together);
    return this._iter(new Runs(this._all(), together));
  }

  /**
   * Whether an element equals `item`. Plain data is compared by content.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::contains`
   */
  contains(item: Comparable<T>): boolean {
    if (arguments.length > 1) refuseArguments("contains", arguments, "slice(start).contains(item)");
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
  startsWith(prefix: L | readonly Comparable<T>[]): boolean {
    return !!this.stripPrefix(prefix);
  }

  /**
   * Whether the last elements equal `suffix`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::ends_with`
   */
  endsWith(suffix: L | readonly Comparable<T>[]): boolean {
    return !!this.stripSuffix(suffix);
  }

  /**
   * What follows `prefix`, or `undefined` if the slice does not start with it.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::strip_prefix`
   */
  stripPrefix(prefix: L | readonly Comparable<T>[]): S | undefined {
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
  stripSuffix(suffix: L | readonly Comparable<T>[]): S | undefined {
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
  binarySearch(item: Comparable<T>): SearchResult {
    if (arguments.length > 1) refuseArguments("binarySearch", arguments, "binarySearchBy(order)");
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
    return hold(all._loan, "shared", () => {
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
   * As `binarySearch`, in a slice that is sorted by `key`.
   *
   * @throws `TypeError` for keys that have no order.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::binary_search_by_key`
   */
  binarySearchByKey<K>(wanted: K, key: (item: DeepReadonly<T>) => K): SearchResult {
    expectFunction("key", key);
    return this.binarySearchBy((item) => compare(key(item), wanted));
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
    if (arguments.length) refuseArguments("isSorted", arguments, "windows(2).every(test)");
    const items = readAll<T>(this, "this");
    return items.every(
      (item, at) =>
        !at ||
        (!Number.isNaN(item) && !Number.isNaN(items[at - 1]) && compare(items[at - 1], item) <= 0),
    );
  }
}
