import { badArgument, refuseArguments } from "../errors/arguments.js";
import {
  countOf,
  expectElement,
  expectRange,
  indexOutOfBounds,
  rangeFits,
  usize,
  type Usize,
} from "../errors/range.js";
import { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { share } from "../core/share.js";
import type { DeepReadonly } from "../view/readonly.js";
import { viewOf } from "../view/views.js";
import { Ref } from "../owned/handles.js";
import { jsonOf } from "../owned/json.js";
import { cloneEach, cloneValue } from "../data/clone.js";
import { copyData } from "../data/copy.js";
import { compare, equal, type Ordering } from "../data/order.js";
import { PartCell } from "../data/part.js";
import type { Family, IterOf } from "../iter/family.js";
import type { Source } from "../iter/source.js";
import { shareElements } from "./identity.js";
import {
  elementsOf,
  endOf,
  expectLength,
  lengthOf,
  readAll,
  type Comparable,
  type Items,
} from "./items.js";
import { Elements } from "./iter.js";

/**
 * The methods of `[T]` that read. Vectors and mutable slices have them too. The handle classes are
 * built from these methods, and so come as parameters: `S` is `Slice<T>`, `V` is `Vec<T>`, `L` is
 * `SliceLike<T>`, and `F` has the iterators.
 */
export abstract class SliceMethods<T, S, V, L, F extends Family = Family> extends Handle<Items<T>> {
  /** @internal */
  override _peek(): T[] {
    return elementsOf(this);
  }

  /** @internal A shared slice of a range that is known to be in bounds. */
  declare readonly _slice: (loan: Loan, start: number, end: number) => S;
  /** @internal An iterator over `source`, of whatever type the caller gives. */
  declare readonly _iter: (source: Source<unknown>) => never;
  /** @internal A new vector that takes `items` over. */
  declare readonly _vec: (items: T[]) => V;

  /** @internal A shared slice of all the elements, with the methods that it is known to have. */
  _all(): SliceMethods<T, S, V, L> {
    return this.slice() as SliceMethods<T, S, V, L>;
  }

  /** @internal An element as seen through `loan`, or else through a new shared borrow. */
  _element(index: number, loan?: Loan): DeepReadonly<T> {
    const item = this._cell.value[this._start + index];
    if (typeof item !== "object" || this._cell.rules.storage.isBare) return item;
    return viewOf(this._cell, loan ?? shareElements(this), item);
  }

  /**
   * The number of elements.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::len`
   */
  len(): number {
    this._loan.read();
    return lengthOf(this);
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
  index(index: Usize): DeepReadonly<T> {
    index = usize(index);
    this._loan.read();
    const at = this._start + index;
    if (!(Number.isInteger(index) && index >= 0 && at < endOf(this)))
      indexOutOfBounds(index, this.len());
    const item = this._cell.value[at];
    if (item === undefined) lengthOf(this);
    return typeof item === "object" ? this._element(index) : item;
  }

  /**
   * A shared reference to the element at `index`. Unlike `index`, it borrows a primitive too.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&x[i]`
   * @example
   * ```ts
   * const list = Vec.of(1, 2);
   * const first = list.indexRef(0);
   * list.push(3);
   * first.value; // throws E0502
   * ```
   */
  indexRef(index: Usize): Ref<T> {
    index = usize(index);
    expectElement(index, this.len());
    const { _cell: cell, _start: start } = this;
    return new Ref(new PartCell<T>(cell, cell.value, start + index), share(this._loan));
  }

  /**
   * The element at `index`, or `undefined` past the end.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::get`
   */
  get(index: Usize): DeepReadonly<T> | undefined {
    const length = this.len();
    index = countOf("index", index);
    return index < length ? this._element(index) : undefined;
  }

  /**
   * The first element, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::first`
   */
  first(): DeepReadonly<T> | undefined {
    if (arguments.length) refuseArguments("first", arguments, "slice(0, count)");
    return this.get(0);
  }

  /**
   * The last element, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::last`
   */
  last(): DeepReadonly<T> | undefined {
    if (arguments.length) refuseArguments("last", arguments, "slice(start)");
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
  slice(start: Usize = 0, end?: Usize): S {
    start = usize(start);
    end = usize(end);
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
  trySlice(start: Usize = 0, end: Usize = this.len()): S | undefined {
    start = usize(start);
    end = usize(end);
    return rangeFits(start, end, this.len()) ? this.slice(start, end) : undefined;
  }

  /**
   * The elements before `mid`, and those from it on.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split_at`
   */
  splitAt(mid: Usize): [S, S] {
    mid = usize(mid);
    return [this.slice(0, mid ?? badArgument("mid", "a number", mid)), this.slice(mid)];
  }

  /**
   * As `splitAt`, but gives `undefined` past the end.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::split_at_checked`
   */
  splitAtChecked(mid: Usize): [S, S] | undefined {
    mid = countOf("mid", mid);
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
  iter(): IterOf<F, DeepReadonly<T>, T> {
    return this._iter(new Elements(this._cell, shareElements(this), this._start, endOf(this)));
  }

  /**
   * As `iter()`, for `for…of` and spread.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `for item in &x`
   */
  [Symbol.iterator](): IterOf<F, DeepReadonly<T>, T> {
    return this.iter();
  }

  /**
   * The same as {@link Slice.toVec | toVec}: the clone of what is borrowed is an owner.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Clone::clone`, on a `&Vec<T>`
   */
  clone(): V {
    return this.toVec();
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
   * A new vector with clones of the elements, `count` times over.
   *
   * @throws `RangeError` past 2²⁶ elements, or 2²³ if there are objects among them.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::repeat`
   */
  repeat(count: Usize): V {
    const items = readAll<T>(this, "this");
    count = countOf("count", count);
    const object = items.find(isObject);
    expectLength(items.length * count, object);
    // One clone of all the rounds would keep them the same objects.
    const all = new Array<T>(items.length * count);
    const rounds = cloneEach(new Array<T[]>(object ? count : 0).fill(items));
    for (let at = 0; at < all.length; at++)
      all[at] = (rounds[Math.floor(at / items.length)] ?? items)[at % items.length];
    return this._vec(all);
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
    lengthOf(this);
    return copyData(elementsOf(this), (node) => viewOf(this._cell, loan, node));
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
  equals(other: L | readonly Comparable<T>[]): boolean {
    return equal(readAll(this, "this"), readAll(other, "other"));
  }

  /**
   * Compares element by element.
   *
   * @throws `TypeError` for elements that have no order.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Ord::cmp`
   */
  compare(other: L | readonly Comparable<T>[]): Ordering {
    return compare(readAll(this, "this"), readAll(other, "other"));
  }
}
