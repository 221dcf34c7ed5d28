import { badArgument, expectFunction, refuseArguments } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import { expectCount, usize, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import type { Loan } from "../core/loan.js";
import { isInert } from "../core/objects/inert.js";
import { isObject } from "../core/objects/properties.js";
import { ownersIn, walk } from "../core/objects/walk.js";
import { runSteps } from "../core/steps.js";
import { DISPOSE } from "../core/symbols.js";
import { substitute } from "../view/arguments.js";
import { lenderOf, stateOf, unwrap } from "../view/state.js";
import { cloneValue } from "../data/clone.js";
import { NativeIterator } from "../data/iterator.js";
import { compare } from "../data/order.js";
import {
  Chained,
  Filtered,
  Flattened,
  Limited,
  Mapped,
  Peeked,
  reverse,
  TakenWhile,
  Zipped,
} from "./adapters.js";
import { bestIn, findIn, gather, sumOf, visitUntil } from "./consumers.js";
import {
  abort,
  discard,
  DONE,
  Foreign,
  Generated,
  Taken,
  type Done,
  type Source,
} from "./source.js";

/** The key under which a class names the owner that `collect` makes of it. Absent at run time. */
export declare const collected: unique symbol;

/** A class that an iterator can be collected into. Its `result` may depend on `item`. */
export interface Collection {
  /** @hidden */
  readonly [collected]: { item: unknown; result: unknown };
}

/** The owner that `collect` makes of the class `C` and items of type `T`. */
export type Collected<C extends Collection, T> = (C[typeof collected] & { item: T })["result"];

/** An item that is handed out, or `undefined` at the end. */
const orNone = <T>(item: T | Done) => (item === DONE ? undefined : item);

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
export class Iter<T, Clone = T> {
  /** @internal */
  declare readonly _source: Source<T>;

  /** @internal */
  constructor(source: Source<T>) {
    this._source = source;
  }

  /**
   * Takes one step.
   *
   * @rust `Iterator::next`
   */
  next(): IteratorResult<T, undefined> {
    const item = this._source.next();
    return { done: item === DONE, value: orNone(item) } as IteratorResult<T, undefined>;
  }

  /**
   * Stops early, as leaving a `for…of` does, and drops the owners that it has yet to give.
   *
   * @rust `drop(iter)`
   */
  return(): IteratorResult<T, undefined> {
    this._source.close();
    return { done: true, value: undefined };
  }

  /**
   * As `return()`, at the end of a `using` block.
   *
   * @rust `Drop::drop`
   */
  [DISPOSE](): void {
    this._source.close();
  }

  /**
   * The iterator itself, for `for…of`.
   *
   * @rust `IntoIterator::into_iter`
   */
  [Symbol.iterator](): this {
    return this;
  }

  /**
   * Gives what `fn` makes of each item.
   *
   * @rust `Iterator::map`
   */
  map<U>(fn: (item: T, index: number) => U): Iter<U> {
    expectFunction("fn", fn);
    return new Iter(new Mapped(this._source, fn));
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
    expectFunction("test", test);
    return new Iter(new Filtered(this._source, test));
  }

  /**
   * Gives the items of each iterable that `fn` makes.
   *
   * @rust `Iterator::flat_map`
   */
  flatMap<U>(fn: (item: T, index: number) => (Iterable<U> | Iterator<U>) & object): Iter<U> {
    expectFunction("fn", fn);
    const inners = new Mapped(this._source, (item, index) => sourceOf("fn(item)", fn(item, index)));
    return new Iter(new Flattened(inners));
  }

  /**
   * Gives the first `count` items.
   *
   * @throws `RangeError` if `count` is negative or `NaN`.
   * @rust `Iterator::take`
   */
  take(count: Usize): Iter<T, Clone> {
    return new Iter(new Limited(this._source, limitOf(count)));
  }

  /**
   * Leaves the first `count` items out. It is the language's name for `skip`.
   *
   * @throws `RangeError` if `count` is negative or `NaN`.
   * @rust `Iterator::skip`
   */
  drop(count: Usize): Iter<T, Clone> {
    const limit = limitOf(count);
    return this.filter((_, index) => index >= limit);
  }

  /**
   * Leaves the first `count` items out.
   *
   * @throws `BoundsError` unless `count` is a whole number from 0 up.
   * @rust `Iterator::skip`
   */
  skip(count: Usize): Iter<T, Clone> {
    expectCount("count", usize(count));
    return this.drop(count);
  }

  /**
   * Gives the first item, and from there every `step`th.
   *
   * @throws `BoundsError` unless `step` is a whole number from 1 up.
   * @rust `Iterator::step_by`
   */
  stepBy(step: Usize): Iter<T, Clone> {
    const size = usize(step);
    expectCount("step", size, 1);
    return this.filter((_, index) => index % size === 0);
  }

  /**
   * Gives the items up to the first that fails `test`.
   *
   * @rust `Iterator::take_while`
   */
  takeWhile(test: (item: T, index: number) => unknown): Iter<T, Clone> {
    expectFunction("test", test);
    return new Iter(new TakenWhile(this._source, test));
  }

  /**
   * Gives the items from the first that fails `test`.
   *
   * @rust `Iterator::skip_while`
   */
  skipWhile(test: (item: T, index: number) => unknown): Iter<T, Clone> {
    expectFunction("test", test);
    let hasBegun = false;
    return this.filter((item, index) => (hasBegun ||= !test(item, index)));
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
   * Gives the items from the back. Elements and characters are read from there, also through
   * `map`, `filter` and `chain`. Any other chain is first run to its end.
   *
   * @rust `Iterator::rev`
   */
  rev(): Iter<T, Clone> {
    return new Iter(reverse(this._source));
  }

  /**
   * Pairs its items with those of `other`, until either ends.
   *
   * @rust `Iterator::zip`
   */
  zip<U>(other: Iterable<U> & object): Iter<[T, U], [Clone, U]> {
    return new Iter(new Zipped(this._source, sourceOf("other", other)));
  }

  /**
   * Gives its own items, and then those of `other`.
   *
   * @rust `Iterator::chain`
   */
  chain<U = T>(other: Iterable<U> & object): Iter<T | U, [U] extends [T] ? Clone : Clone | U> {
    return new Iter(new Chained<T | U>(this._source, sourceOf("other", other)));
  }

  /**
   * Lets the next item be looked at with `peek()`.
   *
   * @rust `Iterator::peekable`
   */
  peekable(): Peekable<T, Clone> {
    const source = new Peeked(this._source);
    return Object.assign(new Iter<T, Clone>(source), { peek: () => orNone(source.peek()) });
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
      discard(source, item);
      return copy as unknown as Clone;
    };
    const clones = new Mapped(source, clone, { ownsItems: true });
    return new Iter(clones);
  }

  /**
   * Puts the items in an array.
   *
   * @rust `Iterator::collect`
   */
  toArray(): T[] {
    return gather(this._source);
  }

  /**
   * Puts the items in a new owner: a `Vec`, or for text a `RustString`. A borrowed object is cloned.
   *
   * @rust `Iterator::collect`
   * @example
   * ```ts
   * Str.from("1 2").split(" ").map((n) => n.parse("u8")).collect(Vec).toArray(); // => [1, 2]
   * ```
   */
  collect<C extends Collection>(into: C): Collected<C, Clone> {
    const collect = (into as Partial<Collector> | undefined)?._collect;
    if (!collect) badArgument("into", "Vec or RustString", into);
    const items = gather(this._source);
    try {
      return collect(items);
    } catch (error) {
      abort(this._source, items, error);
    }
  }

  /**
   * Calls `fn` with each item.
   *
   * @rust `Iterator::for_each`
   */
  forEach(fn: (item: T, index: number) => void): void {
    expectFunction("fn", fn);
    visitUntil(this._source, (item, index) => void fn(item, index));
  }

  /**
   * Folds the items into one, starting from the first.
   *
   * @throws `TypeError` if there are none.
   * @rust `Iterator::reduce`
   */
  reduce(fn: (total: T, item: T, index: number) => T): T;
  /**
   * Folds the items into one, starting from `initial`.
   *
   * @rust `Iterator::fold`
   */
  reduce<U>(fn: (total: U, item: T, index: number) => U, initial: U): U;
  reduce<U>(fn: (total: U | T, item: T, index: number) => U | T, ...total: (U | T)[]): U | T {
    expectFunction("fn", fn);
    visitUntil(this._source, (item, index) => {
      total[0] = total.length ? fn(total[0], item, index) : item;
    });
    if (!total.length)
      throw atCaller(new TypeError("cannot reduce an empty iterator with no initial value"));
    return total[0];
  }

  /**
   * The first item that a type guard passes. It stops there.
   *
   * @rust `Iterator::find`
   */
  find<S extends T>(test: (item: T, index: number) => item is S): S | undefined;
  /**
   * The first item that passes `test`. It stops there.
   *
   * @rust `Iterator::find`
   */
  find(test: (item: T, index: number) => unknown): T | undefined;
  find(test: (item: T, index: number) => unknown): T | undefined {
    expectFunction("test", test);
    const found = findIn(this._source, test);
    if (found) this._source.close();
    return found?.[0];
  }

  /**
   * Whether any item passes `test`. It stops at the first.
   *
   * @rust `Iterator::any`
   */
  some(test: (item: T, index: number) => unknown): boolean {
    const found = this.position(test) !== undefined;
    if (found) this._source.close();
    return found;
  }

  /**
   * Whether every item passes `test`. It stops at the first that fails.
   *
   * @rust `Iterator::all`
   */
  every(test: (item: T, index: number) => unknown): boolean {
    expectFunction("test", test);
    return !this.some((item, index) => !test(item, index));
  }

  /**
   * The index of the first item that passes `test`. An iterator that only borrows can go on from there.
   *
   * @rust `Iterator::position`
   */
  position(test: (item: T, index: number) => unknown): number | undefined {
    expectFunction("test", test);
    const source = this._source;
    const found = findIn(source, test);
    if (source.ownsItems) runSteps([() => discard(source, found?.[0]), () => source.close()]);
    return found?.[1];
  }

  /**
   * The item at `index`, counted from 0. An iterator that only borrows can go on from there.
   *
   * @throws `BoundsError` unless `index` is a whole number from 0 up.
   * @rust `Iterator::nth`
   */
  nth(index: Usize): T | undefined {
    const wanted = usize(index);
    expectCount("index", wanted);
    const found = findIn(this._source, (_, at) => at === wanted);
    if (this._source.ownsItems) this._source.close();
    return found?.[0];
  }

  /**
   * The number of items.
   *
   * @rust `Iterator::count`
   */
  count(): number {
    if (arguments.length) refuseArguments("count", arguments, "filter(test).count()");
    let count = 0;
    findIn(this._source, () => void count++);
    return count;
  }

  /**
   * The last item.
   *
   * @rust `Iterator::last`
   */
  last(): T | undefined {
    return bestIn(
      this._source,
      () => 0,
      () => true,
    );
  }

  /**
   * The sum of the numbers, or of the bigints. With no items it is the number 0.
   *
   * @throws `TypeError` for any other item.
   * @rust `Iterator::sum`
   */
  sum(): [T] extends [bigint] ? bigint | 0 : number {
    if (arguments.length) refuseArguments("sum", arguments, "map(fn).sum()");
    return sumOf(this._source) as never;
  }

  /**
   * The least item, in the order of `sort()`. Of equal ones it is the first.
   *
   * @throws `TypeError` for items that have no order.
   * @rust `Iterator::min`
   */
  min(): T | undefined {
    if (arguments.length) refuseArguments("min", arguments, "minByKey(key)");
    return this.minByKey((item) => item);
  }

  /**
   * The item with the least `key`. Of equal ones it is the first.
   *
   * @throws `TypeError` for keys that have no order.
   * @rust `Iterator::min_by_key`
   */
  minByKey(key: (item: T) => unknown): T | undefined {
    expectFunction("key", key);
    return bestIn(this._source, key, (next, best) => compare(next, best) < 0);
  }

  /**
   * The greatest item, in the order of `sort()`. Of equal ones it is the last.
   *
   * @throws `TypeError` for items that have no order.
   * @rust `Iterator::max`
   */
  max(): T | undefined {
    if (arguments.length) refuseArguments("max", arguments, "maxByKey(key)");
    return this.maxByKey((item) => item);
  }

  /**
   * The item with the greatest `key`. Of equal ones it is the last.
   *
   * @throws `TypeError` for keys that have no order.
   * @rust `Iterator::max_by_key`
   */
  maxByKey(key: (item: T) => unknown): T | undefined {
    expectFunction("key", key);
    return bestIn(this._source, key, (next, best) => compare(next, best) >= 0);
  }
}
// Whatever else the runtime's iterators can do, these can too.
Object.setPrototypeOf(Iter.prototype, NativeIterator.prototype as object);

/** A class as `collect` uses it. */
interface Collector {
  _collect: (items: unknown[]) => unknown;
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

/** An iterator that owns `items`. With `loan`, it also holds the vector that they were drained from. */
export const consuming = <T>(items: T[], loan?: Loan): IntoIter<T> =>
  new Iter(new Taken(items.reverse(), !isInert(items) && ownersIn(items).length > 0, loan));
