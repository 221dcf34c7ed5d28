import { badArgument, expectFunction, refuseArguments } from "../errors/arguments.js";
import type { Action } from "../errors/messages.js";
import {
  countOf,
  BoundsError,
  expectCount,
  expectElement,
  expectPosition,
  expectRange,
  usize,
  type Usize,
} from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import type { Cell } from "../core/cell.js";
import type { Handle } from "../core/handle.js";
import { hold } from "../core/hold.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import type { DeepReadonly } from "../view/readonly.js";
import { RefMut } from "../owned/handles.js";
import { cloneEach, cloneValue } from "../data/clone.js";
import { compare } from "../data/order.js";
import { PartCell } from "../data/part.js";
import { admit, store } from "../data/store.js";
import type { Family, IterOf } from "../iter/family.js";
import { readBeforeWrite } from "./identity.js";
import { elementsOf, lengthOf, readAll, type Items, type Storable } from "./items.js";
import { MutElements } from "./iter-mut.js";
import { Strides } from "./pieces.js";
import { SliceSearchMethods } from "./search.js";

/** The methods of `[T]` that write. Vectors have them too. `M` is `SliceMut`. */
export abstract class SliceMutMethods<
  T,
  S,
  V,
  L,
  M,
  F extends Family = Family,
> extends SliceSearchMethods<T, S, V, L, F> {
  /** @internal A mutable slice under `loan` that leaves its siblings alone. */
  declare readonly _part: (loan: Loan, start: number, end: number) => M;

  /** @internal Counts a write, and gives the length. */
  _write(action?: Action): number {
    this._loan.write(action);
    return lengthOf(this);
  }

  /** @internal Writes `items` over the elements from `at` on, and drops none of them. */
  _store(items: T[], at = 0): void {
    const target = this._cell.value;
    for (let i = 0; i < items.length; i++) target[this._start + at + i] = items[i];
  }

  /** @internal Has `write` put `added` at `index`, and then drops what goes with `removed`. */
  _edit<R>(index: number, added: T[], removed: unknown[], write: (added: T[]) => R): R {
    const { _cell: cell, _start: start } = this;
    const edit = { container: cell.value, added, removed, key: start + index, isByHandle: true };
    return store(cell, edit, write);
  }

  /**
   * A mutable reference to the elements from `start` up to `end`, in O(1).
   *
   * @throws `BoundsError` for a range that is reversed or out of bounds.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut x[start..end]`
   * @example
   * ```ts
   * const list = Vec.of(3, 2, 1, 0);
   * list.sliceMut(0, 3).sort();
   * list.toArray(); // => [1, 2, 3, 0]
   * ```
   */
  sliceMut(start: Usize = 0, end?: Usize): M {
    start = usize(start);
    end = usize(end);
    const length = this._write("mutably borrow");
    if (end === undefined) end = length;
    expectRange(start, end, length);
    return this._part(this._loan, start, end);
  }

  /**
   * Reborrows all the elements.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut *x`
   */
  refMut(): M {
    return this.sliceMut();
  }

  /**
   * The elements before `mid` and those from it on, both usable at once.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::split_at_mut`
   * @example
   * ```ts
   * const list = Vec.of(1, 2, 3, 4);
   * const [left, right] = list.splitAtMut(2);
   * left.copyFromSlice(right);
   * list.toArray(); // => [3, 4, 3, 4]
   * ```
   */
  splitAtMut(mid: Usize): [M, M] {
    mid = usize(mid);
    const length = this._write("mutably borrow");
    expectPosition(mid, length, "mid");
    return [this._part(this._loan, 0, mid), this._part(this._loan, mid, length)];
  }

  /**
   * Iterates over mutable slices of `size` elements, all usable at once. The last may be shorter.
   *
   * @throws `BoundsError` if `size` is 0.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::chunks_mut`
   */
  chunksMut(size: Usize): IterOf<F, M> {
    const step = usize(size);
    expectCount("size", step, 1);
    const all = this.sliceMut() as unknown as this;
    return this._iter(new Strides<T, unknown>(all, step, step, 1, all._part));
  }

  /**
   * Iterates over a mutable reference to each element, all usable at once.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::iter_mut`
   * @example
   * ```ts
   * const list = Vec.of(1, 2);
   * for (const n of list.iterMut()) n.value *= 2;
   * list.toArray(); // => [2, 4]
   * ```
   */
  iterMut(): IterOf<F, RefMut<T>> {
    return this._iter(new MutElements(this.sliceMut() as Handle<Items<T>>));
  }

  /**
   * A mutable reference to the element at `index`.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut x[i]`
   * @example
   * ```ts
   * const rows = Vec.of({ hits: 0 });
   * rows.indexMut(0).value.hits++;
   * rows.index(0).hits; // => 1
   * ```
   */
  indexMut(index: Usize): RefMut<T> {
    index = usize(index);
    const length = this._write("mutably borrow");
    expectElement(index, length);
    return new RefMut(
      new PartCell<T>(this._cell, this._cell.value, this._start + index),
      this._loan.part(),
    );
  }

  /**
   * The same as {@link SliceMut.indexMut | indexMut}, under the name that goes with `indexRef`.
   *
   * @rust `&mut x[i]`
   */
  indexRefMut(index: Usize): RefMut<T> {
    return this.indexMut(index);
  }

  /**
   * A mutable reference to the element at `index`, or `undefined` past the end.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::get_mut`
   */
  getMut(index: Usize): RefMut<T> | undefined {
    const length = this._write("mutably borrow");
    index = countOf("index", index);
    return index < length ? this.indexMut(index) : undefined;
  }

  /**
   * A mutable reference to the first element, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::first_mut`
   */
  firstMut(): RefMut<T> | undefined {
    return this.getMut(0);
  }

  /**
   * A mutable reference to the last element, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::last_mut`
   */
  lastMut(): RefMut<T> | undefined {
    return this.getMut(Math.max(this._write("mutably borrow") - 1, 0));
  }

  /**
   * Stores `item` at `index` and drops the old element. An owner is moved in.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `x[i] = item`
   */
  set(index: Usize, item: Storable<T>): void {
    index = usize(index);
    // On a vector that is not `mut`, Rust refuses the borrow and not the assignment.
    const length = this._write(this._loan.readOnlyBy?.root ? "mutate" : "assign into");
    expectElement(index, length);
    const items = this._cell.value;
    const old = items[this._start + index];
    if (!isObject(item) && !isObject(old)) {
      items[this._start + index] = item as T;
      return;
    }
    this._edit(index, admit(this._cell, [item as T]), [old], (added) => this._store(added, index));
  }

  /**
   * Exchanges two elements.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::swap`
   */
  swap(a: Usize, b: Usize): void {
    a = usize(a);
    b = usize(b);
    const length = this._write();
    for (const index of [a, b]) expectElement(index, length);
    const {
      _start: start,
      _cell: { value: items },
    } = this;
    [items[start + a], items[start + b]] = [items[start + b], items[start + a]];
  }

  /**
   * Reverses the order of the elements.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::reverse`
   */
  reverse(): void {
    this._write();
    this._store(elementsOf(this).reverse());
  }

  /**
   * Replaces every element with a clone of `item`, and the last with `item` itself. The old ones
   * drop.
   *
   * @throws `TypeError` if `item` cannot be cloned.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::fill`
   */
  fill(item: Storable<T>): void {
    if (arguments.length > 1) refuseArguments("fill", arguments, "sliceMut(start, end).fill(item)");
    const length = this._write();
    const [clean] = admit(this._cell, [item as T]);
    // As in Rust, an `item` that is not used drops.
    const removed = length ? elementsOf(this) : [clean];
    this._edit(0, repeated(clean, length), removed, (added) => this._store(added));
  }

  /**
   * Replaces the elements with clones of those in `source`. The old ones drop.
   *
   * @throws `BoundsError` if the lengths differ.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::copy_from_slice`
   */
  copyFromSlice(source: L): void {
    const length = this._write();
    const items = hold(this._loan, "mutable", () => readAll<T>(source, "source"));
    if (items.length !== length) {
      throw atCaller(
        new BoundsError(
          `the source's length is ${items.length}, but the destination's is ${length}`,
        ),
      );
    }
    this._edit(0, clonesFor(this._cell, items), elementsOf(this), (added) => this._store(added));
  }

  /**
   * Replaces the elements from `dest` on with clones of those from `start` up to `end`, which may
   * overlap them. The range comes first, as in Rust and unlike in an array's method.
   *
   * @throws `BoundsError` if either range is out of bounds.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::copy_within`
   * @example
   * ```ts
   * const list = Vec.of(1, 2, 3, 4);
   * list.copyWithin(0, 2, 2);
   * list.toArray(); // => [1, 2, 1, 2]
   * ```
   */
  copyWithin(start: Usize, end: Usize, dest: Usize): void {
    start = usize(start);
    end = usize(end);
    dest = usize(dest);
    const length = this._write();
    expectRange(start, end, length);
    expectPosition(dest, length - (end - start), "dest");
    const range = (from: number) =>
      Array.from({ length: end - start }, (_, at) => this._cell.value[this._start + from + at]);
    this._edit(dest, clonesFor(this._cell, range(start)), range(dest), (added) =>
      this._store(added, dest),
    );
  }

  /**
   * Sorts, keeping equal elements in order. Numbers sort as numbers, text by its bytes, and arrays
   * element by element.
   *
   * @throws `TypeError` for elements that have no order, such as `NaN` or objects.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::sort`
   * @example
   * ```ts
   * const list = Vec.of(10, 9, 1);
   * list.sort();
   * list.toArray(); // => [1, 9, 10]
   * ```
   */
  sort(): void {
    this._write();
    if (arguments.length) refuseArguments("sort", arguments, "sortBy(compare)");
    sortWith(this, (at) => this._cell.value[this._start + at], compare);
  }

  /**
   * Sorts by `order`, which is negative when `a` comes first. If it throws, nothing has changed.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::sort_by`
   * @example
   * ```ts
   * const list = Vec.of(1, 2);
   * list.sortBy((a, b) => b - a);
   * list.toArray(); // => [2, 1]
   * ```
   */
  sortBy(order: (a: DeepReadonly<T>, b: DeepReadonly<T>) => number): void {
    expectFunction("order", order);
    sortWith(
      this,
      (at, loan) => this._element(at, loan),
      (a, b) => {
        const result = order(a, b);
        return typeof result === "number" ? result : badArgument("order(a, b)", "a number", result);
      },
    );
  }

  /**
   * Sorts by the key of each element, as `sort()` orders those.
   *
   * @throws `TypeError` for keys that have no order.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::sort_by_key`
   */
  sortByKey(key: (item: DeepReadonly<T>) => unknown): void {
    expectFunction("key", key);
    sortWith(this, (at, loan) => key(this._element(at, loan)), compare);
  }

  /**
   * The same as {@link SliceMut.sort | sort}, whose order is one of those that Rust allows.
   *
   * @rust `slice::sort_unstable`
   */
  sortUnstable(): void {
    this._write();
    if (arguments.length) refuseArguments("sortUnstable", arguments, "sortUnstableBy(compare)");
    this.sort();
  }

  /**
   * The same as {@link SliceMut.sortBy | sortBy}.
   *
   * @rust `slice::sort_unstable_by`
   */
  sortUnstableBy(order: (a: DeepReadonly<T>, b: DeepReadonly<T>) => number): void {
    this.sortBy(order);
  }

  /**
   * The same as {@link SliceMut.sortByKey | sortByKey}.
   *
   * @rust `slice::sort_unstable_by_key`
   */
  sortUnstableByKey(key: (item: DeepReadonly<T>) => unknown): void {
    this.sortByKey(key);
  }

  /**
   * Moves the first `count` elements to the end.
   *
   * @throws `BoundsError` if there are fewer.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::rotate_left`
   */
  rotateLeft(count: Usize): void {
    count = usize(count);
    const length = this._write();
    expectPosition(count, length, "count");
    const items = elementsOf(this);
    this._store(items.slice(count).concat(items.slice(0, count)));
  }

  /**
   * Moves the last `count` elements to the front.
   *
   * @throws `BoundsError` if there are fewer.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `slice::rotate_right`
   */
  rotateRight(count: Usize): void {
    count = usize(count);
    const length = this._write();
    expectPosition(count, length, "count");
    this.rotateLeft(length - count);
  }
}

/** Sorts indices and only then moves elements, so that a failure leaves them as they were. */
function sortWith<T, K>(
  slice: SliceMutMethods<T, unknown, unknown, never, unknown>,
  keyAt: (at: number, loan: Loan) => K,
  order: (a: K, b: K) => number,
): void {
  const sorted = readBeforeWrite(slice, (loan) => {
    const keys = Array.from({ length: lengthOf(slice) }, (_, at) => keyAt(at, loan));
    return [...keys.keys()].sort((a, b) => order(keys[a], keys[b]));
  });
  const items = elementsOf(slice);
  slice._store(sorted.map((at) => items[at]));
}

/** `count` elements like `item`, which is itself the last of them. */
export function repeated<T>(item: T, count: number): T[] {
  const items = new Array<T>(count).fill(item);
  if (!isObject(item) || !count) return items;
  items.pop();
  const clones = cloneEach(items);
  clones.push(item);
  return clones;
}

/** Clones of `items` that are fit to be stored in `cell`. */
export function clonesFor<T>(cell: Cell, items: T[]): T[] {
  if (!items.some(isObject)) return items;
  // Wrapped, as these owners are to be cloned and not moved.
  const [clean] = admit(cell, [items]);
  return cloneValue(clean);
}
