// What an `Iter` does that makes another one.
import { countOf, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import { isObject } from "../core/objects/properties.js";
import {
  Filtered,
  Inspected,
  Interrupted,
  Mapped,
  MappedToOption,
  SkippedWhile,
  TakenWhile,
} from "./adapters.js";
import type { CloneOf } from "./clone-of.js";
import { Cloned, Cycled } from "./clones.js";
import type { Family, IterOf, Of } from "./family.js";
import { Chained, Flattened, Zipped } from "./joined.js";
import { IterMethods, type Cloning } from "./methods.js";
import { Enumerated, Lent, Limited, Peeked, Reversed, Skipped, Stepped } from "./positions.js";
import type { Source } from "./source.js";
import { Foreign } from "./sources.js";

/** The items of a list or an iterator. A vector that the chain owns gives its elements up. */
export type ItemOf<T> = T extends { intoIter(): Iterable<infer Item> }
  ? Item
  : T extends Iterable<infer Item>
    ? Item
    : never;

/** No value has this type. It has the compiler take an array literal beside it for a tuple. */
type AsTuple = [never, never];

export abstract class LazyMethods<T, Clone, F extends Family> extends IterMethods<T, Clone, F> {
  /** @internal An iterator over `source`, of whatever type the caller gives. */
  abstract _over(source: Source<unknown>): never;
  /** @internal The same, with `peek`. */
  abstract _peekable(source: Peeked<unknown>): never;

  /** @internal The source of an argument. */
  _other(method: string, other: unknown, given: IArguments): Source<unknown> {
    this._refuse(method, given, `${method}(a).${method}(b)`, 1);
    return this._checked(() => sourceOf("other", other));
  }

  /**
   * Lends this iterator. What is built on the result takes its items from this one, and an early stop
   * of that closes nothing.
   *
   * @rust `Iterator::by_ref`
   * @example
   * ```ts
   * using owners = Vec.of(1, 2, 3).intoIter();
   * [owners.byRef().take(2).toArray(), owners.toArray()]; // => [[1, 2], [3]]
   * ```
   */
  byRef(): IterOf<F, T, Clone> {
    return this._over(new Lent(this._source));
  }

  /**
   * Gives what `fn` makes of each item. An array literal that it returns is typed as a tuple.
   *
   * @rust `Iterator::map`
   */
  map<U>(fn: (item: T, index: number) => U | AsTuple): IterOf<F, U, CloneOf<U>> {
    fn = this._callback("fn", fn);
    return this._over(new Mapped(this._source, fn));
  }

  /**
   * Keeps the items that a type guard passes.
   *
   * @rust `Iterator::filter`
   */
  filter<S extends T>(test: (item: T, index: number) => item is S): IterOf<F, S, CloneOf<S>>;
  /**
   * Keeps the items that pass `test`.
   *
   * @rust `Iterator::filter`
   */
  filter(test: (item: T, index: number) => unknown): IterOf<F, T, Clone>;
  filter(test: (item: T, index: number) => unknown): IterOf<F, T, unknown> {
    test = this._callback("test", test);
    return this._over(new Filtered(this._source, test));
  }

  /**
   * Gives the items of each iterable that `fn` makes.
   *
   * @rust `Iterator::flat_map`
   */
  flatMap<U>(
    fn: (item: T, index: number) => (Iterable<U | AsTuple> | Iterator<U>) & object,
  ): IterOf<F, U, CloneOf<U>> {
    fn = this._callback("fn", fn);
    return this._over(new Flattened(this._source, fn, (items) => sourceOf<U>("fn(item)", items)));
  }

  /**
   * Gives the first `count` items.
   *
   * @throws `RangeError` if `count` is negative or `NaN`.
   * @rust `Iterator::take`
   */
  take(count: Usize): IterOf<F, T, Clone> {
    const limit = this._checked(() => limitOf(count));
    return this._over(new Limited(this._source, limit));
  }

  /**
   * Skips the first `count` items, and does not drop the iterator. It is the language's name for
   * {@link Iter.skip | skip}.
   *
   * @throws `RangeError` if `count` is negative or `NaN`.
   * @rust `Iterator::skip`
   */
  drop(count: Usize): IterOf<F, T, Clone> {
    const limit = this._checked(() => limitOf(count));
    return this._over(new Skipped(this._source, limit));
  }

  /**
   * Leaves the first `count` items out.
   *
   * @throws `BoundsError` unless `count` is a whole number from 0 up.
   * @rust `Iterator::skip`
   */
  skip(count: Usize): IterOf<F, T, Clone> {
    const limit = this._checked(() => countOf("count", count));
    return this._over(new Skipped(this._source, limit));
  }

  /**
   * Gives the first item, and from there every `step`th.
   *
   * @throws `BoundsError` unless `step` is a whole number from 1 up.
   * @rust `Iterator::step_by`
   */
  stepBy(step: Usize): IterOf<F, T, Clone> {
    const size = this._checked(() => countOf("step", step, 1));
    return this._over(new Stepped(this._source, size));
  }

  /**
   * Gives the items up to the first that fails `test`.
   *
   * @rust `Iterator::take_while`
   */
  takeWhile(test: (item: T, index: number) => unknown): IterOf<F, T, Clone> {
    test = this._callback("test", test);
    return this._over(new TakenWhile(this._source, test));
  }

  /**
   * Gives the items from the first that fails `test`.
   *
   * @rust `Iterator::skip_while`
   */
  skipWhile(test: (item: T, index: number) => unknown): IterOf<F, T, Clone> {
    test = this._callback("test", test);
    return this._over(new SkippedWhile(this._source, test));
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
  enumerate(): IterOf<F, [number, T], [number, Clone]> {
    this._refuse("enumerate", arguments, "range(start, Infinity).zip(items)");
    return this._over(new Enumerated(this._source));
  }

  /**
   * Swaps the two ends. The callbacks before it then run from the back too, and each item keeps its
   * index. What has no back end in Rust, such as `takeWhile` or a generator, is first read to its end.
   *
   * @rust `Iterator::rev`
   */
  rev(): IterOf<F, T, Clone> {
    return this._over(Reversed.of(this._source));
  }

  /**
   * Pairs its items with those of `other`, until either ends.
   *
   * @rust `Iterator::zip`
   */
  zip<U>(other: Iterable<U> & object): IterOf<F, [T, U], [Clone, CloneOf<U>]> {
    return this._over(new Zipped(this._source, this._other("zip", other, arguments)));
  }

  /**
   * Gives its own items, and then those of `other`.
   *
   * @rust `Iterator::chain`
   */
  chain<U = T>(
    other: Iterable<U> & object,
  ): IterOf<F, T | U, [U] extends [T] ? Clone : Clone | CloneOf<U>> {
    return this._over(new Chained(this._source, this._other("chain", other, arguments)));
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
  filterMap<U>(fn: (item: T, index: number) => U | AsTuple | undefined): IterOf<F, U, CloneOf<U>> {
    fn = this._callback("fn", fn);
    return this._over(new Filtered(new MappedToOption(this._source, fn), isSome));
  }

  /**
   * Gives what `fn` makes of each item, up to the first `undefined`.
   *
   * @rust `Iterator::map_while`
   */
  mapWhile<U>(fn: (item: T, index: number) => U | AsTuple | undefined): IterOf<F, U, CloneOf<U>> {
    fn = this._callback("fn", fn);
    return this._over(new Interrupted(new MappedToOption(this._source, fn), isSome));
  }

  /**
   * The first result of `fn` that is not `undefined`.
   *
   * @rust `Iterator::find_map`
   */
  findMap<U>(fn: (item: T, index: number) => U | undefined): U | undefined {
    return (this.filterMap(fn) as IterMethods<U, U, F>).find(isSome);
  }

  /**
   * Gives the items of each item.
   *
   * @throws `TypeError` at an item that is not iterable. To leave out `undefined`, use `filterMap`.
   * @rust `Iterator::flatten`
   */
  flatten<List extends Iterable<unknown>, C>(
    this: Iterable<List> & Cloning<C>,
  ): IterOf<F, ItemOf<List>, ItemOf<C>>;
  flatten(): IterOf<F, unknown> {
    this._refuse("flatten", arguments, "flatten().flatten()");
    const open = (items: object) => sourceOf("item", items);
    return this._over(new Flattened(this._source, (item) => item as object, open));
  }

  /**
   * Shows `fn` each item as it passes.
   *
   * @rust `Iterator::inspect`
   */
  inspect(fn: (item: T, index: number) => void): IterOf<F, T, Clone> {
    fn = this._callback("fn", fn);
    return this._over(new Inspected(this._source, fn));
  }

  /**
   * Repeats the items without end. It remembers the first round, so the callbacks before it run only
   * then, and each round has the same objects. An item that holds an owner is cloned each time.
   *
   * @rust `Iterator::cycle`
   */
  cycle(): IterOf<F, T, Clone> {
    this._refuse("cycle", arguments, "cycle().take(count)");
    return this._over(new Cycled(this._source));
  }

  /**
   * The same as {@link Iter.cloned | cloned}.
   *
   * @rust `Iterator::copied`
   */
  copied(): IterOf<F, Clone> {
    return this.cloned();
  }

  /**
   * Lets the next item be looked at with `peek()`.
   *
   * @rust `Iterator::peekable`
   */
  peekable(): Of<F, "peekable", T, Clone> {
    return this._peekable(new Peeked(this._source));
  }

  /**
   * Gives a deep copy of each item, which borrows nothing.
   *
   * @throws `TypeError` at an item that cannot be cloned.
   * @rust `Iterator::cloned`
   */
  cloned(): IterOf<F, Clone> {
    return this._over(new Cloned(this._source));
  }
}

const isSome = (option: unknown) => option !== undefined;

/** A count as the language's helpers take it. */
function limitOf(count: Usize): number {
  const limit = Math.trunc(Number(count));
  if (!(limit >= 0)) throw atCaller(new RangeError(`\`count\` must be 0 or more, got ${count}`));
  return limit;
}

/** The source of an iterable or an iterator. That of an `Iter` is its own. */
export function sourceOf<T>(name: string, items: unknown, iterator = iteratorOf(items)): Source<T> {
  return IterMethods.isMade(iterator)
    ? (iterator._source as Source<T>)
    : new Foreign(name, items, iterator);
}

/** As the language's helpers have it, a string is not taken for an iterable. */
function iteratorOf(items: unknown): unknown {
  const iterate = isObject(items) ? (items as Partial<Iterable<unknown>>)[Symbol.iterator] : null;
  return iterate == null ? items : iterate.call(items);
}
