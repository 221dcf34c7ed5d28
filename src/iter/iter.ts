import type { Mode } from "../errors/messages.js";
import { expectCount, usize, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import { isInert } from "../core/objects/inert.js";
import { isObject } from "../core/objects/properties.js";
import { ownersIn, walk } from "../core/objects/walk.js";
import { substitute } from "../view/arguments.js";
import { lenderOf, stateOf, unwrap } from "../view/state.js";
import { cloneValue } from "../data/clone.js";
import { Filtered, HELPER, Limited, Mapped, Peeked, Reversed, TakenWhile } from "./adapters.js";
import { Chained, Flattened, Zipped } from "./joined.js";
import { IterMethods, orNone } from "./methods.js";
import { discard, someOrNone } from "./owners.js";
import { Foreign, Generated, Taken, type Source } from "./source.js";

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
}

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
   * Gives what `fn` makes of each item.
   *
   * @rust `Iterator::map`
   */
  map<U>(fn: (item: T, index: number) => U): Iter<U> {
    this._expectFunction("fn", fn);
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
    this._expectFunction("test", test);
    return new Iter(new Filtered(this._source, test, HELPER));
  }

  /**
   * Gives the items of each iterable that `fn` makes.
   *
   * @rust `Iterator::flat_map`
   */
  flatMap<U>(fn: (item: T, index: number) => (Iterable<U> | Iterator<U>) & object): Iter<U> {
    this._expectFunction("fn", fn);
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
    this._checked(() => expectCount("count", usize(count)));
    return new Iter(new Filtered(this._source, (_, index) => index >= count));
  }

  /**
   * Gives the first item, and from there every `step`th.
   *
   * @throws `BoundsError` unless `step` is a whole number from 1 up.
   * @rust `Iterator::step_by`
   */
  stepBy(step: Usize): Iter<T, Clone> {
    const size = usize(step);
    this._checked(() => expectCount("step", size, 1));
    return new Iter(new Filtered(this._source, (_, index) => index % size === 0));
  }

  /**
   * Gives the items up to the first that fails `test`.
   *
   * @rust `Iterator::take_while`
   */
  takeWhile(test: (item: T, index: number) => unknown): Iter<T, Clone> {
    this._expectFunction("test", test);
    return new Iter(new TakenWhile(this._source, test));
  }

  /**
   * Gives the items from the first that fails `test`.
   *
   * @rust `Iterator::skip_while`
   */
  skipWhile(test: (item: T, index: number) => unknown): Iter<T, Clone> {
    this._expectFunction("test", test);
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
    const source = this._source;
    const clone = (item: T) => {
      const copy = cloneBorrowed(item);
      discard(source.owners);
      return copy as unknown as Clone;
    };
    return new Iter(new Mapped(source, clone, { makesOwners: true }));
  }
}

const PeekableIter = class Peekable<T, Clone> extends Iter<T, Clone> {
  peek(): T | undefined {
    return orNone((this._source as Peeked<T>).peek());
  }
};

/** A count as the language's helpers take it. */
function limitOf(count: Usize): number {
  const limit = Math.trunc(Number(count));
  if (!(limit >= 0)) throw atCaller(new RangeError(`\`count\` must be 0 or more, got ${count}`));
  return limit;
}

function sourceOf<T>(name: string, items: Iterable<T> | Iterator<T>): Source<T> {
  return items instanceof Iter ? (items as Iter<T>)._source : new Foreign(name, items);
}

/** A clone of `item`, with the data behind each view in it. */
function cloneBorrowed<T>(item: T): T {
  if (!isObject(item)) return item;
  const behind = new Map<unknown, unknown>();
  walk(item, (node) => {
    if (lenderOf(node) && !stateOf(node)?.shallow) behind.set(node, unwrap(node));
    return !behind.has(node);
  });
  return cloneValue(behind.size ? substitute(item, behind) : item);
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
