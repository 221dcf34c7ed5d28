// The four handle classes, and `Iter`. Each one's methods make the others, so they meet here, and the methods
// stand in files that take the classes as type parameters.
import { badArgument, refuseArguments } from "../errors/arguments.js";
import { notConstructible, type Mode } from "../errors/messages.js";
import { countOf, expectRange, usize, type Usize } from "../errors/range.js";
import { Cell, type Rules, type Storage } from "../core/cell.js";
import { guarded, type Guard } from "../core/guard.js";
import { Handle, implement, nameClass, type ownershipBrand } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { born, moveIn, take } from "../core/move.js";
import { isList, kindOf } from "../core/objects/shapes.js";
import { share } from "../core/share.js";
import type { sharedForm } from "../view/readonly.js";
import { unwrap } from "../view/state.js";
import type { Ref } from "../owned/handles.js";
import { Lender, type SharedOwner } from "../owned/lender.js";
import { Droppable, Owner } from "../owned/owner.js";
import { cloneEach } from "../data/clone.js";
import { storageOf, type ViewOptions } from "../data/optional-views.js";
import { contentsOf } from "../data/order.js";
import { DATA } from "../data/storage.js";
import type { Family } from "../iter/family.js";
import { LazyMethods, sourceOf } from "../iter/lazy.js";
import { orNone, type collected } from "../iter/methods.js";
import type { Peeked } from "../iter/positions.js";
import { DONE, type Source } from "../iter/source.js";
import { consuming } from "../iter/sources.js";
import { collect, VecMethods } from "./grow.js";
import { expectLength, readAll, spanOf, WHOLE, type Items } from "./items.js";
import { SliceMethods } from "./read.js";
import { SliceSearchMethods } from "./search.js";
import { SliceMutMethods } from "./write.js";

/**
 * A `&[T]` parameter: a slice, a vector, an array or a typed array.
 *
 * @rust `impl AsRef<[T]>`
 * @group Slices
 */
export type SliceLike<T> = Slice<T> | (ArrayLike<T> & object);

export interface Slice<T>
  extends SliceSearchMethods<T, Slice<T>, Vec<T>, SliceLike<T>, Classes>, Concat {}

/**
 * A shared reference to a run of elements in a vector, an array or a typed array. It copies
 * nothing. A {@link Vec} or a mutable slice passes for one.
 *
 * @rust `&[T]`
 * @group Slices
 * @example
 * ```ts
 * const list = Vec.of(1, 2, 3);
 * const tail = list.slice(1);
 * list.clear();
 * tail.len(); // throws E0502
 * ```
 */
export class Slice<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Slice" | "SliceMut" | "VecMut" | "Vec";
  /** @hidden */
  declare readonly [sharedForm]: Slice<T>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan, start = 0, end = 0) {
    this._cell = cell as Cell<Items<T>>;
    this._loan = loan;
    this._start = start;
    this._end = end;
  }

  /**
   * Borrows an array, a typed array, or an owner of or reference to one. A bare array's slices
   * check each other, but direct writes to it are not seen.
   *
   * @throws `TypeError` for anything else.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&array[..]`
   * @example
   * ```ts
   * Slice.from(new Uint8Array([1, 2, 3])).last(); // => 3
   * ```
   */
  static from<T>(
    source: SliceLike<T> | { ref(): Ref<ArrayLike<T>>; unchecked(): ArrayLike<T> },
  ): Slice<T> {
    const { _cell, _loan, _start, _end } = spanOf<T>(source, "source");
    return new Slice(_cell, share(_loan), _start, _end);
  }
}

export interface SliceMut<T>
  extends SliceMutMethods<T, Slice<T>, Vec<T>, SliceLike<T>, SliceMut<T>, Classes>, Concat {}

/**
 * A mutable reference to a fixed run of elements. It can change them, but not their number.
 *
 * @rust `&mut [T]`
 * @group Slices
 * @example
 * ```ts
 * const samples = new Int16Array([3, 1, 2]);
 * SliceMut.from(samples).sort();
 * [...samples]; // => [1, 2, 3]
 * ```
 */
export class SliceMut<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "SliceMut" | "VecMut";
  /** @hidden */
  declare readonly [sharedForm]: Slice<T>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan, start = 0, end = 0) {
    this._cell = cell as Cell<Items<T>>;
    this._loan = loan;
    this._start = start;
    this._end = end;
  }

  /**
   * Mutably borrows an array, a typed array, or an owner of or mutable reference to one.
   *
   * @throws `TypeError` for anything else.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut array[..]`
   */
  static from<T>(
    source:
      | { sliceMut(): SliceMut<T> }
      | (ArrayLike<T> & { fill: unknown })
      | { refMut(): unknown; unchecked(): ArrayLike<T> },
  ): SliceMut<T> {
    const { _cell, _loan, _start, _end } = spanOf<T>(source, "source");
    return new SliceMut(_cell, _loan.lend(), _start, _end);
  }
}

export interface VecMut<T>
  extends VecMethods<T, Slice<T>, Vec<T>, SliceLike<T>, SliceMut<T>, VecMut<T>, Classes>, Concat {}

/**
 * A mutable reference to a whole vector, which can also change its length.
 *
 * @rust `&mut Vec<T>`
 * @group Slices
 * @example
 * ```ts
 * const addZero = (list: VecMut<number>) => list.push(0);
 * const list = Vec.of(1);
 * addZero(list.refMut());
 * list.toArray(); // => [1, 0]
 * ```
 */
export class VecMut<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "VecMut";
  /** @hidden */
  declare readonly [sharedForm]: Slice<T>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    this._cell = cell as Cell<Items<T>>;
    this._loan = loan;
    this._start = 0;
    this._end = WHOLE;
  }
}

export interface Vec<T>
  extends
    Owner<Items<T>>,
    Droppable<Items<T>>,
    Lender<Slice<T>, VecMut<T>, Items<T>>,
    VecMethods<T, Slice<T>, Vec<T>, SliceLike<T>, SliceMut<T>, VecMut<T>, Classes>,
    Concat {
  /** @internal */
  _peek(): T[];
  /**
   * Makes an independent deep copy with its own owner.
   *
   * @throws `TypeError` for an element that cannot be cloned.
   * @rust `Clone::clone`
   */
  clone(): this;
}

/**
 * The owner of a growable list. It has the methods of {@link Slice} and {@link SliceMut} too, and
 * drops the owners among its elements in order.
 *
 * @rust `Vec<T>`
 * @group Slices
 * @example
 * ```ts
 * using list = Vec.of(3, 1);
 * list.push(2);
 * list.sort();
 * list.toArray(); // => [1, 2, 3]
 * ```
 */
export class Vec<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Vec";
  /** @hidden */
  declare readonly [sharedForm]: SharedOwner<Vec<T>, Slice<T>> & Slice<T> & { asSlice(): Slice<T> };
  /** @hidden */
  declare static readonly [collected]: VecOfItem;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    if (loan?.idle === undefined) throw notConstructible("Vec.new() or Vec.from(items)");
    this._cell = cell as Cell<Items<T>>;
    this._loan = loan;
    this._start = 0;
    this._end = WHOLE;
  }

  /**
   * An empty vector.
   *
   * @rust `Vec::new`
   */
  static new<T>(...rest: OptionsOrIgnored<T>): Vec<T> {
    const options = optionsIn(rest);
    if (rest.length && !options) refuseArguments("new", rest, "Vec.of(a, b)");
    return Vec.from<T>([], options);
  }

  /**
   * An empty vector, after a check that `capacity` elements can fit. It allocates nothing, as the
   * engine decides when an array grows.
   *
   * @throws `RangeError` past 2²⁶ elements.
   * @rust `Vec::with_capacity`
   */
  static withCapacity<T>(capacity: Usize, ...rest: OptionsOrIgnored<T>): Vec<T> {
    capacity = countOf("capacity", capacity);
    expectLength(capacity);
    return Vec.new(optionsIn(rest));
  }

  /**
   * A vector of the arguments. Owners are moved in.
   *
   * @throws E0382, E0505 or E0507 for an owner that cannot move; then none has.
   * @rust `vec![…]`
   */
  static of<T>(...items: T[]): Vec<T> {
    return Vec.from(items);
  }

  /**
   * A vector of what `items` yields. Owners are moved in; the elements of a slice or vector are
   * cloned.
   *
   * @throws E0382, E0505 or E0507 for an owner that cannot move; then none has.
   * @rust `Vec::from_iter`
   * @example
   * ```ts
   * Vec.from(new Map([["a", 1]])).toArray(); // => [["a", 1]]
   * ```
   */
  static from<T>(items: Slice<T> | Iterable<T>, ...rest: OptionsOrIgnored<T>): Vec<T> {
    const options = optionsIn(rest);
    if (!options && rest.length)
      refuseArguments("from", [items, ...rest], "Vec.from(Array.from(items, fn))");
    const cell = new Cell<T[]>([], rulesOf(storageOf(options)));
    cell.nested = false;
    cell.value = collect(cell, items as Iterable<T>)().map(moveIn);
    return born(new Vec<T>(cell, new Loan(RULES.name)));
  }

  /**
   * Takes a shared guard, which shows the elements from `start` up to `end` but borrows the whole
   * vector.
   *
   * @throws `BoundsError` for a bad range.
   * @throws E0382 if this owner is dead, E0502 under a mutable guard.
   * @rust `RefCell::borrow`
   * @example
   * ```ts
   * using list = Vec.of(1, 2, 3);
   * using tail = list.borrow(1);
   * list.push(4); // throws E0502
   * ```
   */
  borrow(start: Usize = 0, end?: Usize): Guard<Slice<T>> {
    start = usize(start);
    end = usize(end);
    const stop = endOfRange(this, start, end);
    return new SliceGuard(this._cell, this._guard("shared"), start, stop) as Guard<Slice<T>>;
  }

  /**
   * Takes the one mutable guard, of the whole vector.
   *
   * @throws E0382 if this owner is dead, E0499 under a mutable guard, E0502 under a shared one.
   * @rust `RefCell::borrow_mut`
   */
  borrowMut(): Guard<VecMut<T>>;
  /**
   * Takes the one mutable guard, which shows the elements from `start` up to `end`.
   *
   * @throws `BoundsError` for a bad range.
   * @throws E0382 if this owner is dead, E0499 under a mutable guard, E0502 under a shared one.
   * @rust `RefCell::borrow_mut`
   */
  borrowMut(start: Usize, end?: Usize): Guard<SliceMut<T>>;
  borrowMut(start?: Usize, end?: Usize): unknown {
    start = usize(start);
    end = usize(end);
    if (start === undefined && end === undefined)
      return new VecMutGuard(this._cell, this._guard("mutable"));
    const stop = endOfRange(this, start ?? 0, end);
    return new SliceMutGuard(this._cell, this._guard("mutable"), start, stop);
  }

  /**
   * Consumes the vector and iterates over its elements, bare. What an early `break` leaves is
   * dropped.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `Vec::into_iter`
   * @example
   * ```ts
   * const list = Vec.of(1, 2);
   * [...list.intoIter()]; // => [1, 2]
   * list.len(); // throws E0382
   * ```
   */
  intoIter(): IntoIter<T> {
    const cell = this._cell;
    return new Iter(consuming(take(this) as T[], cell));
  }

  /** @internal */
  static _collector(this: void, options?: ViewOptions<unknown>) {
    storageOf(options);
    return (items: unknown[]) => Vec.from(items, options);
  }

  /** @internal */
  _reference(loan: Loan, mode: Mode): Handle {
    return mode === "mutable"
      ? new VecMut(this._cell, loan)
      : new Slice(this._cell, loan, 0, this._cell.value.length);
  }
}

interface VecOfItem {
  item: unknown;
  result: Vec<this["item"]>;
}

const RULES: Rules = { name: "Vec", storage: DATA };

const rulesOf = (storage: Storage): Rules => (storage === DATA ? RULES : { ...RULES, storage });

/** The options, or the arguments that an array's `map` gives its callback. */
type OptionsOrIgnored<T> =
  | [options?: ViewOptions<T>]
  | [index: number, all: ArrayLike<unknown>]
  | [item: unknown, index: number, all: ArrayLike<unknown>];

function optionsIn<T>(rest: OptionsOrIgnored<T>): ViewOptions<T> | undefined {
  const [first] = rest;
  const isRecord = typeof first === "object" && !!first && kindOf(first) === "Object";
  return isRecord && rest.length === 1 ? first : undefined;
}

/** Checks a guard's range before the guard exists, so that a bad one leaves none behind. */
function endOfRange<T>(vec: Vec<T>, start: number, end: number | undefined): number {
  vec._loan.check();
  const { length } = vec._cell.value;
  if (end === undefined) end = length;
  expectRange(start, end, length);
  return end;
}

export const newVec = <T>(items: T[], storage = DATA): Vec<T> =>
  born(new Vec<T>(new Cell(items, rulesOf(storage)), new Loan(RULES.name)));

/** Any slice or vector of `T`. A `Slice<T>` would not pass for one of a wider type. */
type Holding<T> = { indexRef(index: number): { unchecked(): T } };

/** The methods whose result has elements of another type, and so needs the class itself. */
abstract class Concat {
  /**
   * Clones the elements of a slice of lists into one vector, or joins a slice of text into a
   * JavaScript string. An empty slice shows no element to tell by and gives an empty vector, so for
   * text that may be empty, use `join("")`.
   *
   * @throws `TypeError` for elements that are neither, or that cannot be cloned.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::concat`
   * @example
   * ```ts
   * Vec.of([1, 2], [3]).concat().toArray(); // => [1, 2, 3]
   * ```
   */
  concat<U>(this: Holding<readonly U[] | Slice<U>>): Vec<U>;
  /**
   * Joins a slice of text.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::concat`
   */
  concat(this: Holding<string | { chars(): unknown }>): string | Vec<never>;
  concat(): unknown {
    if (arguments.length) refuseArguments("concat", arguments, "extendFromSlice(other)");
    const parts = readAll<unknown>(this, "this");
    const texts = parts.map(contentsOf);
    if (texts.length && texts.every((text) => typeof text === "string")) return texts.join("");
    return joined(this, parts, []);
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
  join(separator: string | ({ toString(): string; len(): number } & { indexRef?: never })): string;
  /**
   * Clones the elements of a slice of lists into one vector, with an element or a list between them.
   * Text as the separator makes text, so to put a string between lists, give it in a list.
   *
   * @throws `TypeError` for elements that are no lists, or that cannot be cloned.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `slice::join`
   * @example
   * ```ts
   * Vec.of([1, 2], [3]).join(0).toArray(); // => [1, 2, 0, 3]
   * ```
   */
  join<U>(this: Holding<readonly U[] | Slice<U>>, separator: SliceLike<U> | U): Vec<U>;
  join(separator: unknown): unknown {
    const parts = readAll<unknown>(this, "this");
    const between = contentsOf(separator);
    if (typeof between === "string")
      return parts.map((part) => String(contentsOf(part))).join(between);
    if (between === undefined || !parts.every((part) => isList(contentsOf(part))))
      badArgument("separator", "text", separator);
    return joined(
      this,
      parts,
      isList(between) ? readAll(separator, "separator") : [unwrap(separator)],
    );
  }
}

/** A vector like `slice`, of clones of the elements of its `parts`, with those of `between` after each but the last. */
function joined(slice: unknown, parts: unknown[], between: unknown[]): Vec<unknown> {
  const lists = parts.flatMap((part, at) => [at ? between : [], readAll(part, `this[${at}]`)]);
  expectLength(lists.reduce((length, list) => length + list.length, 0));
  return (slice as Slice<unknown>)._vec(cloneEach(lists).flat());
}

abstract class Factories<T> extends Handle<Items<T>> {
  _slice(loan: Loan, start: number, end: number) {
    return new Slice<T>(this._cell, loan, this._start + start, this._start + end);
  }
  _part(loan: Loan, start: number, end: number) {
    return new SliceMut<T>(this._cell, loan.part(), this._start + start, this._start + end);
  }
  _iter(source: Source<unknown>) {
    return new Iter(source);
  }
  _vecMut(loan: Loan) {
    return new VecMut<T>(this._cell, loan);
  }
  _vec(items: T[]) {
    const { storage } = this._cell.rules;
    return newVec(items, storage.optional && storage);
  }
}

const traits = [Factories, Concat, SliceMethods, SliceSearchMethods, SliceMutMethods];
// A slice has the mutating methods for plain JavaScript, where they throw E0594 or E0596.
implement(Slice, "Slice", "shared", VecMethods, ...traits);
implement(SliceMut, "SliceMut", "mutable", ...traits);
implement(VecMut, "VecMut", "mutable", ...traits, VecMethods);
implement(Vec, "Vec", "owner", ...traits, VecMethods, Owner, Droppable, Lender);

const SliceGuard = guarded(class extends Slice<unknown> {});
const SliceMutGuard = guarded(class extends SliceMut<unknown> {});
const VecMutGuard = guarded(class extends VecMut<unknown> {});

/**
 * A lazy JavaScript iterator that checks its borrow at each step. It has the language's own iterator
 * helpers on every runtime, and Rust's adapters.
 *
 * A chain over `intoIter()` drops each owner that it does not hand out, also if it stops early or
 * throws. Any method that takes a step throws if the borrow behind it has ended.
 *
 * @typeParam T - An item.
 * @typeParam Clone - A clone of an item, which is not read-only.
 * @rust `Iterator`
 * @group Iterators
 * @example
 * ```ts
 * Str.from("stressed").chars().rev().collect(RustString).toString(); // => "desserts"
 * Vec.of(1, 2, 3).iter().filter((n) => n > 1).map((n) => n * n).sum(); // => 13
 * ```
 */
export class Iter<T, Clone = T> extends LazyMethods<T, Clone, Classes> {
  /**
   * The iterator of a vector or a slice, or an `Iter` itself.
   *
   * @rust `IntoIterator::into_iter`
   */
  static from<T, Clone>(items: { [Symbol.iterator](): Iter<T, Clone> }): Iter<T, Clone>;
  /**
   * An `Iter` over any iterable or iterator. It owns none of the items.
   *
   * @throws `TypeError` for anything else.
   * @rust `IntoIterator::into_iter`
   * @example
   * ```ts
   * Iter.from(new Map([["a", 2], ["b", 5]])).maxByKey(([, count]) => count); // => ["b", 5]
   * ```
   */
  static from<T>(items: Iterable<T> | Iterator<T>): Iter<T>;
  static from<T>(items: Iterable<T> | Iterator<T>): Iter<T> {
    if (arguments.length > 1) refuseArguments("from", arguments, "map(fn)");
    const iterator = (items as Partial<Iterable<T>> | undefined)?.[Symbol.iterator]?.() ?? items;
    return iterator instanceof Iter
      ? (iterator as Iter<T>)
      : new Iter(sourceOf<T>("items", items, iterator));
  }

  /** @internal */
  _over(source: Source<unknown>): never {
    return new Iter(source) as never;
  }

  /** @internal */
  _peekable(source: Peeked<unknown>): never {
    return new PeekableIter(source) as never;
  }

  /** @internal */
  _vec(items: unknown[], options?: ViewOptions<unknown>): unknown {
    return Vec.from(items, options);
  }
}

nameClass(Iter, "Iter");

/**
 * An iterator that owns the items it has yet to give. Stopping early, or the end of its `using`
 * block, drops them.
 *
 * @rust `std::vec::IntoIter`
 * @group Iterators
 */
export interface IntoIter<T> extends Iter<T> {}

/**
 * An iterator whose next item can be looked at.
 *
 * @rust `std::iter::Peekable`
 * @group Iterators
 */
export interface Peekable<T, Clone = T> extends Iter<T, Clone> {
  /**
   * The next item, which stays the next, or `undefined` at the end.
   *
   * @rust `Peekable::peek`
   */
  peek(): T | undefined;
  /**
   * The next item if it passes `test`. Otherwise it stays the next, and this gives `undefined`.
   *
   * @rust `Peekable::next_if`
   * @example
   * ```ts
   * const chars = Str.from("1a").chars().peekable();
   * [chars.nextIf(Char.isDigit), chars.nextIf(Char.isDigit), chars.peek()]; // => ["1", undefined, "a"]
   * ```
   */
  nextIf(test: (item: T) => unknown): T | undefined;
}

const PeekableIter = class Peekable<T, Clone> extends Iter<T, Clone> {
  peek(): T | undefined {
    return orNone((this._source as Peeked<T>).peek());
  }

  nextIf(test: (item: T) => unknown): T | undefined {
    test = this._callback("test", test);
    const source = this._source as Peeked<T>;
    const item = source.peek();
    return item !== DONE && this._checked(() => test(item)) ? orNone(source.next()) : undefined;
  }
};

/**
 * An iterator over slices of one size, of type `S`.
 *
 * @rust `std::slice::ChunksExact`
 * @group Iterators
 */
export interface ChunksExact<S> extends Iter<S> {
  /**
   * The elements at the end that fill no chunk.
   *
   * @rust `ChunksExact::remainder`
   */
  remainder(): S;
}

/** The classes of this file, for the methods that stand apart from them. */
export interface Classes extends Family {
  iter: Iter<this["item"], this["clone"]>;
  peekable: Peekable<this["item"], this["clone"]>;
  intoIter: IntoIter<this["item"]>;
  chunksExact: ChunksExact<this["item"]>;
  vec: Vec<this["item"]>;
  vecClass: typeof Vec;
}
