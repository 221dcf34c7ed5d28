import { badArgument, expectFunction } from "../errors/arguments.js";
import {
  capacityOverflow,
  expectCount,
  expectElement,
  expectPosition,
  expectRange,
} from "../errors/range.js";
import { isObject, type Cell } from "../borrow/cell.js";
import { hold } from "../borrow/hold.js";
import type { Loan } from "../borrow/loan.js";
import { runSteps } from "../borrow/steps.js";
import type { DeepReadonly } from "../view/readonly.js";
import { admit, moveIn, planDiscard } from "../view/store.js";
import type { Slice, SliceMut, Vec, VecMut } from "./handles.js";
import { readAll } from "./items.js";
import { Consumer, type IntoIter } from "./iter.js";
import { equal } from "./order.js";
import type { SliceLike } from "./read.js";
import { clonesFor, repeated, SliceMutMethods } from "./write.js";

/** The longest that `resize` goes. Not far above it, engines abort instead of throwing. */
const MAX_LENGTH = 2 ** 26;

/** The items of an argument. Those of a slice or vector stay where they are, so they are cloned. */
export function collect<T>(cell: Cell, items: Iterable<T>): () => T[] {
  if (typeof (items as Partial<Iterable<T>> | undefined)?.[Symbol.iterator] !== "function")
    badArgument("items", "iterable", items);
  if ((items as Partial<Slice<T>>)._slice) {
    const borrowed = readAll<T>(items, "items");
    return () => clonesFor(cell, borrowed);
  }
  const clean = admit(cell, [...items]);
  return () => clean.map(moveIn);
}

/** The methods of `Vec<T>` that change its length. */
export abstract class VecMethods<T> extends SliceMutMethods<T> {
  /** @internal Counts a write, and gives the array. */
  _array(): T[] {
    this._loan.write();
    return this._cell.value as T[];
  }

  /**
   * A mutable reference to the whole vector, which can also change its length.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut vec`
   */
  override refMut(): VecMut<T> {
    return this._vecMut(this._loan.lend());
  }

  /**
   * A shared slice of all the elements.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Vec::as_slice`
   */
  asSlice(): Slice<T> {
    return this.slice();
  }

  /**
   * A mutable slice of all the elements.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::as_mut_slice`
   */
  asMutSlice(): SliceMut<T> {
    return this.sliceMut();
  }

  /**
   * Adds `item` at the end. An owner is moved in.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::push`
   */
  push(item: T): void {
    if (isObject(item)) this.insert(this._array().length, item);
    else this._array().push(item);
  }

  /**
   * Takes the last element out, bare, or gives `undefined` if there is none.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::pop`
   */
  pop(): T | undefined {
    return this._array().pop();
  }

  /**
   * Adds `item` at `index` and shifts the later elements. An owner is moved in.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::insert`
   */
  insert(index: number, item: T): void {
    const array = this._array();
    expectPosition(index, array.length);
    array.splice(index, 0, moveIn(admit(this._cell, [item])[0]));
  }

  /**
   * Takes the element at `index` out and shifts the later ones.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::remove`
   */
  remove(index: number): T {
    const array = this._array();
    expectElement(index, array.length);
    return array.splice(index, 1)[0];
  }

  /**
   * Takes the element at `index` out in O(1), and puts the last one in its place.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::swap_remove`
   */
  swapRemove(index: number): T {
    this.swap(index, this._write() - 1);
    return this.pop()!;
  }

  /**
   * Keeps the first `length` elements and drops the rest, in order.
   *
   * @throws `BoundsError` for a negative or fractional length.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::truncate`
   */
  truncate(length: number): void {
    const array = this._array();
    expectCount("length", length);
    const drops = planDiscard(this._cell, array.slice(length));
    array.length = Math.min(length, array.length);
    runSteps(drops);
  }

  /**
   * Drops all the elements.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::clear`
   */
  clear(): void {
    this.truncate(0);
  }

  /**
   * Adds each of `items`. Owners are moved in; the elements of a slice or vector are cloned. If the
   * iterable throws, nothing is added.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::extend`
   * @example
   * ```ts
   * const list = Vec.of(1);
   * list.extend(new Set([2, 3]));
   * list.toArray(); // => [1, 2, 3]
   * ```
   */
  extend(items: Iterable<T>): void {
    const array = this._array();
    const accept = hold(this._loan, true, () => collect(this._cell, items));
    for (const item of accept()) array.push(item);
  }

  /**
   * Adds a clone of each element of `source`.
   *
   * @throws `TypeError` for an element that cannot be cloned.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::extend_from_slice`
   */
  extendFromSlice(source: SliceLike<T>): void {
    const array = this._array();
    const items = hold(this._loan, true, () => readAll<T>(source, "source"));
    for (const item of clonesFor(this._cell, items)) array.push(item);
  }

  /**
   * Moves all the elements of `other` to the end, and leaves it empty.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::append`
   */
  append(other: Vec<T> | VecMut<T>): void {
    if (typeof (other as Partial<Vec<T>> | undefined)?._array !== "function")
      badArgument("other", "a Vec or a VecMut", other);
    const array = this._array();
    const source = hold(this._loan, true, () => other._array());
    this._cell.nested ||= other._cell.nested;
    for (const item of source.splice(0)) array.push(item);
  }

  /**
   * Takes the elements from `start` up to `end` out at once, and iterates over them.
   *
   * @throws `BoundsError` for a range that is reversed or out of bounds.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::drain`
   * @example
   * ```ts
   * const list = Vec.of(1, 2, 3);
   * [...list.drain(1)]; // => [2, 3]
   * list.toArray(); // => [1]
   * ```
   */
  drain(start = 0, end?: number): IntoIter<T> {
    const array = this._array();
    if (end === undefined) end = array.length;
    expectRange(start, end, array.length);
    return new Consumer(array.splice(start, end - start), this._loan.lend());
  }

  /**
   * Keeps the elements that pass `predicate` and drops the others. If it throws, nothing has
   * changed.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::retain`
   * @example
   * ```ts
   * const list = Vec.of(1, 2, 3);
   * list.retain((n) => n !== 2);
   * list.toArray(); // => [1, 3]
   * ```
   */
  retain(predicate: (item: DeepReadonly<T>) => boolean): void {
    expectFunction("predicate", predicate);
    keepWhere(this, (at, loan) => predicate(this._element(at, loan)));
  }

  /**
   * Drops each element that equals the one before it.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::dedup`
   */
  dedup(): void {
    const array = this._array();
    keepWhere(this, (at) => !at || !equal(array[at - 1], array[at]));
  }

  /**
   * Truncates to `length`, or grows to it with clones of `item`.
   *
   * @throws `RangeError` past 2²⁶ elements.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::resize`
   */
  resize(length: number, item: T): void {
    const array = this._array();
    expectCount("length", length);
    const grows = length > array.length;
    if (grows && length > MAX_LENGTH) capacityOverflow(length, MAX_LENGTH, "elements");
    const [clean] = admit(this._cell, [item]);
    if (grows) {
      for (const added of repeated(clean, length - array.length)) array.push(added);
    } else {
      // As in Rust, the unused `item` drops last. A view only lent it.
      const drops = planDiscard(this._cell, [array.slice(length), clean === item && item]);
      array.length = length;
      runSteps(drops);
    }
  }

  /**
   * Moves the elements from `at` on into a new vector.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::split_off`
   */
  splitOff(at: number): Vec<T> {
    const array = this._array();
    expectPosition(at, array.length, "at");
    return this._vec(array.splice(at));
  }
}

function keepWhere<T>(vec: VecMethods<T>, keeps: (at: number, loan: Loan) => boolean): void {
  const array = vec._array();
  const kept: T[] = [];
  const removed: T[] = [];
  hold(vec._loan, true, (guard) => {
    const loan = guard.share();
    array.forEach((item, at) => (keeps(at, loan) ? kept : removed).push(item));
  });
  const drops = planDiscard(vec._cell, removed, kept);
  array.length = kept.length;
  vec._store(kept);
  runSteps(drops);
}
