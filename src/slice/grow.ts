import { badArgument, expectFunction, refuseArguments } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import {
  countOf,
  expectElement,
  expectPosition,
  expectRange,
  usize,
  type Usize,
} from "../errors/range.js";
import type { Cell } from "../core/cell.js";
import { expose } from "../core/contents.js";
import { hold } from "../core/hold.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import type { DeepReadonly } from "../view/readonly.js";
import { RefMut } from "../owned/handles.js";
import { equal } from "../data/order.js";
import { PartCell } from "../data/part.js";
import { admit, isStoredAsIs } from "../data/store.js";
import type { Family, Of } from "../iter/family.js";
import { consuming } from "../iter/sources.js";
import { readBeforeWrite } from "./identity.js";
import { expectLength, readAll, type Storable } from "./items.js";
import { clonesFor, repeated, SliceMutMethods } from "./write.js";

/** The items of an argument. Those of a slice or vector stay where they are, so they are cloned. */
export function collect<T>(cell: Cell, items: Iterable<T>): () => T[] {
  if (typeof (items as Partial<Iterable<T>> | undefined)?.[Symbol.iterator] !== "function")
    badArgument("items", "iterable", items);
  if ((items as { _slice?: unknown })._slice) {
    const borrowed = readAll<T>(items, "items");
    return () => clonesFor(cell, borrowed);
  }
  const clean = admit(cell, [...items]);
  return () => clean;
}

/** The methods of `Vec<T>` that change its length. `W` is `VecMut`. */
export abstract class VecMethods<
  T,
  S,
  V,
  L,
  M,
  W extends M,
  F extends Family = Family,
> extends SliceMutMethods<T, S, V, L, M, F> {
  /** @internal */
  declare readonly _vecMut: (loan: Loan) => W;

  /** @internal Counts a write, and gives the array. */
  _array(): T[] {
    this._loan.write();
    return this._cell.value as T[];
  }

  /** @internal Adds `items`, which have been admitted, at the end. */
  _append(items: T[]): void {
    const array = this._cell.value as T[];
    this._edit(array.length, items, [], (added) => added.forEach((item) => array.push(item)));
  }

  /**
   * A mutable reference to the whole vector, which can also change its length.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut vec`
   */
  override refMut(): W {
    return this._vecMut(this._loan.lend());
  }

  /**
   * A shared slice of all the elements.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Vec::as_slice`
   */
  asSlice(): S {
    return this.slice();
  }

  /**
   * A mutable slice of all the elements.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::as_mut_slice`
   */
  asMutSlice(): M {
    return this.sliceMut();
  }

  /**
   * Checks that `additional` more elements can fit. The engine decides when an array grows, so it
   * allocates nothing.
   *
   * @throws `RangeError` past 2²⁶ elements.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::reserve`
   */
  reserve(additional: Usize): void {
    const { length } = this._array();
    additional = countOf("additional", additional);
    expectLength(length + additional);
  }

  /**
   * Adds `item` at the end. An owner is moved in.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::push`
   */
  push(item: Storable<T>): void {
    if (arguments.length > 1) refuseArguments("push", arguments, "extend([a, b])");
    const array = this._array();
    if (!isObject(item) || (!this._cell.paths && isStoredAsIs(this._cell, item)))
      array.push(item as T);
    else this._append(admit(this._cell, [item as T]));
  }

  /**
   * Takes the last element out, bare, or gives `undefined` if there is none.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::pop`
   */
  pop(): T | undefined {
    const array = this._array();
    if (arguments.length) refuseArguments("pop", arguments, "remove(index)");
    return array.pop();
  }

  /**
   * Adds `item` at `index` and shifts the later elements. An owner is moved in.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::insert`
   */
  insert(index: Usize, item: Storable<T>): void {
    if (arguments.length > 2) refuseArguments("insert", arguments, "splice(index, index, [a, b])");
    index = usize(index);
    const array = this._array();
    expectPosition(index, array.length);
    this._edit(index, admit(this._cell, [item as T]), [], ([added]) =>
      array.splice(index, 0, added),
    );
  }

  /**
   * Takes the element at `index` out and shifts the later ones.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::remove`
   */
  remove(index: Usize): T {
    index = usize(index);
    const array = this._array();
    expectElement(index, array.length);
    if (arguments.length > 1) refuseArguments("remove", arguments, "drain(start, end)");
    return array.splice(index, 1)[0];
  }

  /**
   * Takes the element at `index` out in O(1), and puts the last one in its place.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::swap_remove`
   */
  swapRemove(index: Usize): T {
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
  truncate(length: Usize): void {
    const array = this._array();
    length = countOf("length", length);
    shorten(this, Math.min(length, array.length));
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
  extend(items: Iterable<Storable<T>>): void {
    if (arguments.length > 1) refuseArguments("extend", arguments, "extend([...a, ...b])");
    this._array();
    this._append(hold(this._loan, "mutable", () => collect(this._cell, items as Iterable<T>))());
  }

  /**
   * Adds a clone of each element of `source`.
   *
   * @throws `TypeError` for an element that cannot be cloned.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::extend_from_slice`
   */
  extendFromSlice(source: L): void {
    this._array();
    const items = hold(this._loan, "mutable", () => readAll<T>(source, "source"));
    this._append(clonesFor(this._cell, items));
  }

  /**
   * Moves all the elements of `other` to the end, and leaves it empty.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::append`
   */
  append(other: V | W): void {
    if (typeof (other as Partial<AnyVec<T>> | undefined)?._array !== "function")
      badArgument("other", "a Vec or a VecMut", other);
    const array = this._array();
    const source = hold(this._loan, "mutable", () => (other as AnyVec<T>)._array());
    const { rules, nested } = (other as AnyVec<T>)._cell;
    if (rules.storage !== this._cell.rules.storage) admit(this._cell, [source]);
    else if (nested) expose(this._cell);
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
  drain(start: Usize = 0, end?: Usize): Of<F, "intoIter", T> {
    start = usize(start);
    end = usize(end);
    const array = this._array();
    if (end === undefined) end = array.length;
    expectRange(start, end, array.length);
    return this._iter(consuming(array.splice(start, end - start), this._cell, this._loan.lend()));
  }

  /**
   * Replaces the elements from `start` up to `end` with `items` at once, and iterates over those that
   * were taken out. Owners are moved in. If the iterable throws, nothing has changed.
   *
   * @throws `BoundsError` for a range that is reversed or out of bounds.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::splice`
   * @example
   * ```ts
   * const list = Vec.of(1, 2, 3);
   * [...list.splice(1, 2, [7, 8])]; // => [2]
   * list.toArray(); // => [1, 7, 8, 3]
   * ```
   */
  splice(start: Usize, end: Usize, items: Iterable<Storable<T>>): Of<F, "intoIter", T> {
    if (arguments.length > 3) refuseArguments("splice", arguments, "splice(start, end, [a, b])");
    start = usize(start);
    end = usize(end);
    const array = this._array();
    expectRange(start, end, array.length);
    const clean = hold(this._loan, "mutable", () => collect(this._cell, items as Iterable<T>))();
    const removed = this._edit(start, clean, [], (added) => replaceRange(array, start, end, added));
    return this._iter(consuming(removed, this._cell, this._loan.lend()));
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
   * As `retain`, and `predicate` can change each element. If it throws, none has been removed.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::retain_mut`
   */
  retainMut(predicate: (item: RefMut<T>) => boolean): void {
    expectFunction("predicate", predicate);
    const cell = this._cell;
    const keeps = (at: number, loan: Loan) =>
      predicate(new RefMut(new PartCell<T>(cell, cell.value, at), loan.lend()));
    keepWhere(this, keeps, "mutable");
  }

  /**
   * Drops each element that equals the one before it.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::dedup`
   */
  dedup(): void {
    const array = this._array();
    if (arguments.length) refuseArguments("dedup", arguments, "dedupByKey(key)");
    keepWhere(this, (at) => !at || !equal(array[at - 1], array[at]));
  }

  /**
   * Drops each element for which `isSame` is true. That gets the element, and then the last one before
   * it that stays. Both are only lent for reading.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::dedup_by`
   * @example
   * ```ts
   * const sizes = Vec.of(1, 2, 3, 7);
   * sizes.dedupBy((size, kept) => size - kept < 2);
   * sizes.toArray(); // => [1, 3, 7]
   * ```
   */
  dedupBy(isSame: (item: DeepReadonly<T>, kept: DeepReadonly<T>) => boolean): void {
    expectFunction("isSame", isSame);
    let last = 0;
    keepWhere(this, (at, loan) => {
      if (at && isSame(this._element(at, loan), this._element(last, loan))) return false;
      last = at;
      return true;
    });
  }

  /**
   * Drops each element whose key equals that of the one before it.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::dedup_by_key`
   */
  dedupByKey(key: (item: DeepReadonly<T>) => unknown): void {
    expectFunction("key", key);
    let last: unknown;
    keepWhere(this, (at, loan) => {
      const next = key(this._element(at, loan));
      const keeps = !at || !equal(last, next);
      if (keeps) last = next;
      return keeps;
    });
  }

  /**
   * Truncates to `length`, or grows to it with clones of `item`.
   *
   * @throws `RangeError` past 2²⁶ elements, or 2²³ if `item` is an object.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::resize`
   */
  resize(length: Usize, item: Storable<T>): void {
    const array = this._array();
    length = countOf("length", length);
    const more = length - array.length;
    if (more > 0) expectLength(length, item);
    const [clean] = admit(this._cell, [item as T]);
    // As in Rust, the unused `item` drops last. A view only lent it.
    if (more <= 0) shorten(this, length, clean === item && item);
    else if (isObject(clean) || more < CHUNK) this._append(repeated(clean, more));
    else {
      this._cell.value = padded(array, clean, more);
      if (this._cell.paths) expose(this._cell);
    }
  }

  /**
   * Truncates to `length`, or grows to it with what `make` gives. If that throws, what it has made
   * so far stays in the vector, as in Rust.
   *
   * @throws `RangeError` past 2²⁶ elements, or 2²³ objects.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::resize_with`
   */
  resizeWith(length: Usize, make: () => T): void {
    const array = this._array();
    length = countOf("length", length);
    expectFunction("make", make);
    if (length <= array.length) return shorten(this, length);
    expectLength(length);
    hold(this._loan, "mutable", (guard) => {
      const all = this._vecMut(guard) as unknown as AnyVec<T>;
      while (array.length < length) {
        const item = make();
        expectLength(length, item);
        all.push(item);
      }
    });
  }

  /**
   * Moves the elements from `at` on into a new vector.
   *
   * @throws `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Vec::split_off`
   */
  splitOff(at: Usize): V {
    at = usize(at);
    const array = this._array();
    expectPosition(at, array.length, "at");
    return this._vec(array.splice(at));
  }
}

type AnyVec<T> = VecMethods<T, unknown, unknown, never, unknown, unknown>;

function keepWhere<T>(
  vec: AnyVec<T>,
  keeps: (at: number, loan: Loan) => boolean,
  mode: Mode = "shared",
): void {
  if (mode === "mutable") vec._write();
  const array = vec._cell.value as T[];
  const keeping = (loan: Loan) => array.map((_, at) => keeps(at, loan));
  const verdicts =
    mode === "mutable" ? hold(vec._loan, "mutable", keeping) : readBeforeWrite(vec, keeping);
  const kept = array.filter((_, at) => verdicts[at]);
  const removed = array.filter((_, at) => !verdicts[at]);
  vec._edit(0, [], removed, () => {
    array.length = kept.length;
    vec._store(kept);
  });
}

/** Drops the elements from `length` on, and then `unused`. */
function shorten<T>(vec: AnyVec<T>, length: number, unused?: unknown): void {
  const array = vec._cell.value as T[];
  const removed = vec._cell.nested ? [...array.slice(length), unused] : [];
  vec._edit(length, [], removed, () => (array.length = length));
}

/** How many arguments a call surely takes. */
const MOST_ARGUMENTS = 4096;

/** As `array.splice`, for any number of `added`. What follows moves only if the length changes. */
function replaceRange<T>(array: T[], start: number, end: number, added: T[]): T[] {
  if (added.length <= MOST_ARGUMENTS) return array.splice(start, end - start, ...added);
  const taken = array.slice(start, end);
  const tail = added.length === taken.length ? [] : array.splice(start).slice(taken.length);
  added.concat(tail).forEach((item, at) => (array[start + at] = item));
  return taken;
}

const CHUNK = 2 ** 20;

/** `array` and `count` times `item`, in one allocation. Growing by steps needs over twice the memory. */
function padded<T>(array: T[], item: T, count: number): T[] {
  const chunk = repeated(item, CHUNK);
  return array.concat(
    ...repeated(0, Math.floor(count / CHUNK)).map(() => chunk),
    chunk.slice(0, count % CHUNK),
  );
}
