import { refuseArguments } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import { countOf, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import { isInert } from "../core/objects/inert.js";
import { ownersIn } from "../core/objects/walk.js";
import {
  Filtered,
  HELPER,
  Limited,
  Mapped,
  Peeked,
  Reversed,
  TakenWhile,
  type Callback,
} from "./adapters.js";
import { cloneBorrowed, Cycled } from "./clones.js";
import { Chained, Flattened, Zipped } from "./joined.js";
import { IterMethods, orNone, type Cloning } from "./methods.js";
import { someOrNone } from "./owners.js";
import { DONE, Foreign, Generated, Taken, type Source } from "./source.js";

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

/** The items of a list or an iterator. A vector that the chain owns gives its elements up. */
export type ItemOf<T> = T extends { intoIter(): Iterable<infer Item> }
  ? Item
  : T extends Iterable<infer Item>
    ? Item
    : never;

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
export class Iter<T, Clone = T> extends IterMethods<T, Clone> {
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
      : new Iter(new Foreign("items", iterator));
  }
  /**
   * Gives what `fn` makes of each item.
   *
   * @rust `Iterator::map`
   */
  map<U>(fn: (item: T, index: number) => U): Iter<U> {
    fn = this._callback("fn", fn);
    return new Iter(new Mapped(this._source, fn, HELPER));
  }

  /**
   * Keeps the items that a type guard passes.
   *
   * @rust `Iterator::filter`
   */
  filter<S extends T>(test: (item: T, index: number) => item is S): Iter<S>;
  /**
   * Keeps the items that pass `test`.
   *
   * @rust `Iterator::filter`
   */
  filter(test: (item: T, index: number) => unknown): Iter<T, Clone>;
  filter(test: (item: T, index: number) => unknown): Iter<T, unknown> {
    test = this._callback("test", test);
    return new Iter(new Filtered(this._source, test, HELPER));
  }

  /**
   * Gives the items of each iterable that `fn` makes.
   *
   * @rust `Iterator::flat_map`
   */
  flatMap<U>(fn: (item: T, index: number) => (Iterable<U> | Iterator<U>) & object): Iter<U> {
    fn = this._callback("fn", fn);
    return new Iter(
      new Flattened(this._source, fn, (items) => sourceOf<U>("fn(item)", items), HELPER),
    );
  }

  /**
   * Gives the first `count` items.
   *
   * @throws `RangeError` if `count` is negative or `NaN`.
   * @rust `Iterator::take`
   */
  take(count: Usize): Iter<T, Clone> {
    return new Iter(
      new Limited(
        this._source,
        this._checked(() => limitOf(count)),
      ),
    );
  }

  /**
   * Leaves the first `count` items out. It is the language's name for `skip`.
   *
   * @throws `RangeError` if `count` is negative or `NaN`.
   * @rust `Iterator::skip`
   */
  drop(count: Usize): Iter<T, Clone> {
    const limit = this._checked(() => limitOf(count));
    return this.filter((_, index) => index >= limit);
  }

  /**
   * Leaves the first `count` items out.
   *
   * @throws `BoundsError` unless `count` is a whole number from 0 up.
   * @rust `Iterator::skip`
   */
  skip(count: Usize): Iter<T, Clone> {
    this._checked(() => countOf("count", count));
    return new Iter(new Filtered(this._source, (_, index) => index >= count));
  }

  /**
   * Gives the first item, and from there every `step`th.
   *
   * @throws `BoundsError` unless `step` is a whole number from 1 up.
   * @rust `Iterator::step_by`
   */
  stepBy(step: Usize): Iter<T, Clone> {
    const size = this._checked(() => countOf("step", step, 1));
    return new Iter(new Filtered(this._source, (_, index) => index % size === 0));
  }

  /**
   * Gives the items up to the first that fails `test`.
   *
   * @rust `Iterator::take_while`
   */
  takeWhile(test: (item: T, index: number) => unknown): Iter<T, Clone> {
    test = this._callback("test", test);
    return new Iter(new TakenWhile(this._source, test));
  }

  /**
   * Gives the items from the first that fails `test`.
   *
   * @rust `Iterator::skip_while`
   */
  skipWhile(test: (item: T, index: number) => unknown): Iter<T, Clone> {
    test = this._callback("test", test);
    let hasBegun = false;
    const keeps = (item: T, index: number) => (hasBegun ||= !test(item, index));
    return new Iter(new Filtered(this._source, keeps, { isInOrder: true }));
  }

  /**
   * Pairs each item with its number, from 0.
   *
   * @rust `Iterator::enumerate`
   * @example
   * ```ts
   * Str.from("ab").bytes().enumerate().toArray(); // => [[0, 97], [1, 98]]
   * ```
   */
  enumerate(): Iter<[number, T], [number, Clone]> {
    return new Iter(new Mapped(this._source, (item, index): [number, T] => [index, item]));
  }

  /**
   * Gives the items from the back. The callbacks before it then run from the back too, and each item
   * keeps its index. Where that index is not known, as after a `filter`, what comes before is first
   * run to its end.
   *
   * @rust `Iterator::rev`
   */
  rev(): Iter<T, Clone> {
    return new Iter(new Reversed(this._source));
  }

  /**
   * Pairs its items with those of `other`, until either ends.
   *
   * @rust `Iterator::zip`
   */
  zip<U>(other: Iterable<U> & object): Iter<[T, U], [Clone, U]> {
    return new Iter(
      new Zipped(
        this._source,
        this._checked(() => sourceOf("other", other)),
      ),
    );
  }

  /**
   * Gives its own items, and then those of `other`.
   *
   * @rust `Iterator::chain`
   */
  chain<U = T>(other: Iterable<U> & object): Iter<T | U, [U] extends [T] ? Clone : Clone | U> {
    return new Iter(
      new Chained<T | U>(
        this._source,
        this._checked(() => sourceOf("other", other)),
      ),
    );
  }

  /**
   * Gives what `fn` makes of each item, unless that is `undefined`. Then the item drops.
   *
   * @rust `Iterator::filter_map`
   * @example
   * ```ts
   * Str.from("a0b7").chars().filterMap(Char.toDigit).toArray(); // => [0, 7]
   * ```
   */
  filterMap<U>(fn: (item: T, index: number) => U | undefined): Iter<U> {
    return new Iter(new Filtered(optionsOf(this, fn), isSome));
  }

  /**
   * Gives what `fn` makes of each item, up to the first `undefined`.
   *
   * @rust `Iterator::map_while`
   */
  mapWhile<U>(fn: (item: T, index: number) => U | undefined): Iter<U> {
    return new Iter(new TakenWhile(optionsOf(this, fn), isSome));
  }

  /**
   * The first result of `fn` that is not `undefined`.
   *
   * @rust `Iterator::find_map`
   */
  findMap<U>(fn: (item: T, index: number) => U | undefined): U | undefined {
    return this.filterMap(fn).find(isSome);
  }

  /**
   * Gives the items of each item.
   *
   * @throws `TypeError` at an item that is not iterable. To leave out `undefined`, use `filterMap`.
   * @rust `Iterator::flatten`
   */
  flatten<List extends Iterable<unknown>, C>(
    this: Iterable<List> & Cloning<C>,
  ): Iter<ItemOf<List>, ItemOf<C>>;
  flatten(): Iter<unknown> {
    const open = (items: object) => sourceOf("item", items as Iterable<unknown>);
    return new Iter(new Flattened(this._source, (item) => item as object, open));
  }

  /**
   * Shows `fn` each item as it passes.
   *
   * @rust `Iterator::inspect`
   */
  inspect(fn: (item: T, index: number) => void): Iter<T, Clone> {
    const show = this._callback("fn", fn);
    const pass = (item: T, index: number) => {
      show(item, index);
      return item;
    };
    return new Iter(new Mapped(this._source, pass));
  }

  /**
   * Repeats the items without end. It remembers the first round, so the callbacks before it run only
   * then, and each round has the same objects. An item that holds an owner is cloned each time.
   *
   * @rust `Iterator::cycle`
   */
  cycle(): Iter<T, Clone> {
    return new Iter(new Cycled(this._source));
  }

  /**
   * The same as `cloned`, since a primitive is always a copy.
   *
   * @rust `Iterator::copied`
   */
  copied(): Iter<Clone> {
    return this.cloned();
  }

  /**
   * Lets the next item be looked at with `peek()`.
   *
   * @rust `Iterator::peekable`
   */
  peekable(): Peekable<T, Clone> {
    return new PeekableIter(new Peeked(this._source));
  }

  /**
   * Gives a deep copy of each item, which borrows nothing.
   *
   * @throws `TypeError` at an item that cannot be cloned.
   * @rust `Iterator::cloned`
   */
  cloned(): Iter<Clone> {
    const clone = cloneBorrowed as Callback<T, unknown> as Callback<T, Clone>;
    return new Iter(new Mapped(this._source, clone, { makesOwners: true, dropsFor: () => true }));
  }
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

const isSome = (option: unknown) => option !== undefined;

/** What `fn` makes of each item. Where that is nothing, it has not taken the item over, which so drops. */
function optionsOf<T, U>(
  iter: Iter<T, unknown>,
  fn: (item: T, index: number) => U | undefined,
): Source<U> {
  const [source, map] = [iter._source, iter._callback("fn", fn)];
  return new Mapped(source, map as Callback<T, U>, { dropsFor: (option) => option === undefined });
}

/** A count as the language's helpers take it. */
function limitOf(count: Usize): number {
  const limit = Math.trunc(Number(count));
  if (!(limit >= 0)) throw atCaller(new RangeError(`\`count\` must be 0 or more, got ${count}`));
  return limit;
}

function sourceOf<T>(name: string, items: Iterable<T> | Iterator<T>): Source<T> {
  return items instanceof Iter ? (items as Iter<T>)._source : new Foreign(name, items);
}

/** An iterator over the `items` of a generator, which checks `loan` at each step. */
export const borrowed = <T>(loan: Loan, items: Iterator<T>, mode?: Mode): Iter<T> =>
  new Iter(new Generated(loan, items, mode));

/** An iterator that owns `items`, which were in `cell`. With `loan`, it holds the vector that they left. */
export function consuming<T>(items: T[], cell: Cell, loan?: Loan): IntoIter<T> {
  // With `views: "debug"` none needs a drop, and a chain has to work alike in both modes.
  if (!cell.nested || cell.rules.storage.optional || isInert(items))
    return new Iter(new Taken(items, undefined, loan));
  const met = new Set();
  const brought = items.map((item) => someOrNone(ownersIn(item, met)));
  return new Iter(new Taken(items, brought, loan));
}
