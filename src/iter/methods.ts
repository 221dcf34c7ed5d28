// What an `Iter` does that makes no other iterator: JavaScript's protocol, and running to an answer.
import { badArgument, expectFunction, refuseArguments } from "../errors/arguments.js";
import { notConstructible } from "../errors/messages.js";
import { countOf, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import { onAwaitUsing } from "../core/destructor.js";
import { runSteps } from "../core/steps.js";
import { ASYNC_DISPOSE, DISPOSE } from "../core/symbols.js";
import { NativeIterator } from "../data/iterator.js";
import { storageOf, type ViewOptions } from "../data/optional-views.js";
import { compare } from "../data/order.js";
import { asCallback } from "./callbacks.js";
import { discard, dispose, disposeAsync, expectAsyncDisposal, stop } from "./closing.js";
import { expectPair, intoTable, intoTwo } from "./collections.js";
import { bestIn, findIn, holding, totalOf, visitUntil } from "./consumers.js";
import type { Family, Of } from "./family.js";
import { DONE, gather, Source, type Done } from "./source.js";

/** The key under which a class names the owner that `collect` makes of it. Absent at run time. */
export declare const collected: unique symbol;

/** A class that an iterator can be collected into. Its `result` may depend on `item`. */
export interface Collection {
  /** @hidden */
  readonly [collected]: { item: unknown; result: unknown };
}

/** The owner that `collect` makes of the class `C` and items of type `T`. */
export type Collected<C extends Collection, T> = (C[typeof collected] & { item: T })["result"];

/** An iterator whose clones are of type `C`. As the type of `this`, it keeps `Iter` covariant. */
export type Cloning<C> = { cloned(): Iterable<C> };

/** As `NoInfer`, which TypeScript 5.2 lacks. */
type NotInferred<T> = [T][T extends unknown ? 0 : never];

/** A key of a bare map or set, where text is a string. */
export type Key<T> = T extends { chars(): unknown } ? string : T;

/** An item that is handed out, or `undefined` at the end. */
export const orNone = <T>(item: T | Done) => (item === DONE ? undefined : item);

/** Whether the best item so far comes after the next one, by the user's `order`. */
const byOrder =
  <T>(order: (a: T, b: T) => number) =>
  (next: T, best: T) => {
    const result = order(best, next);
    return typeof result === "number" ? result > 0 : badArgument("order(a, b)", "a number", result);
  };

/** A class as `collect` uses it. */
interface Collector {
  /** Checks the options, and gives the function that makes the owner. */
  _collector: (options: unknown) => (items: unknown[]) => unknown;
}

const resultOf = <T>(item: T | Done) =>
  ({ done: item === DONE, value: orNone(item) }) as IteratorResult<T, undefined>;

export abstract class IterMethods<T, Clone, F extends Family> {
  /** Private, so that printing an iterator shows nothing of its loans. */
  readonly #source: Source<T>;

  /** @hidden */
  constructor(source: Source<T>) {
    if (!(source instanceof Source)) throw notConstructible("Iter.from(items)");
    this.#source = source;
  }

  /** @internal Whether `value` is an `Iter`, and no prototype or proxy of one. */
  static isMade(value: unknown): value is IterMethods<unknown, unknown, Family> {
    return typeof value === "object" && value !== null && #source in value;
  }

  /** @internal */
  get _source(): Source<T> {
    return this.#source;
  }

  /** @internal A new vector of `items`. */
  abstract _vec(items: unknown[], options?: ViewOptions<unknown>): unknown;

  /** @internal Runs `check`, and stops the chain if that throws, as the language's helpers do for a bad argument. */
  _checked<R>(check: () => R): R {
    return holding(this.#source, [], check);
  }

  /** @internal */
  _callback<F extends (...args: never[]) => unknown>(name: string, fn: F): F {
    if (typeof fn !== "function") this._checked(() => expectFunction(name, fn));
    return asCallback(fn);
  }

  /** @internal For a method that takes no more than `most` arguments. */
  _refuse(method: string, given: IArguments, instead: string, most = 0): void {
    if (given.length > most) this._checked(() => refuseArguments(method, given, instead));
  }

  /** @internal The index of the first item that passes `test`. That drops, and then the chain stops. */
  _position(test: (item: T, index: number) => unknown): number | undefined {
    const source = this.#source;
    const found = findIn(source, test);
    if (found) runSteps([() => discard(source, found.owners), () => stop(source)]);
    return found?.index;
  }

  /** @internal Two vectors, of what `sort` puts in each list. */
  _intoTwo(
    options: ViewOptions<unknown> | undefined,
    sort: (item: T, index: number, first: unknown[], second: unknown[]) => void,
  ): unknown {
    const storage = this._checked(() => storageOf(options));
    return intoTwo(this.#source, storage, sort, (items) => this._vec(items, options));
  }

  /**
   * Takes the next item from the front.
   *
   * @rust `Iterator::next`
   */
  next(): IteratorResult<T, undefined> {
    return resultOf(this.#source.next());
  }

  /**
   * Takes the next item from the back. The two ends meet, so no item comes twice.
   *
   * @throws `RangeError` for a cycle or a range that has no end.
   * @rust `DoubleEndedIterator::next_back`
   * @example
   * ```ts
   * const words = Str.from("cp a b dir").split(" ").map(String);
   * [words.next().value, words.nextBack().value, words.toArray()]; // => ["cp", "dir", ["a", "b"]]
   * ```
   */
  nextBack(): IteratorResult<T, undefined> {
    return resultOf(this.#source.nextBack());
  }

  /**
   * Stops early, as leaving a `for…of` does. That drops the items still to come if they need a drop,
   * and closes a generator that the chain reads. With nothing to close, the iterator goes on.
   *
   * @throws `TypeError` if an item needs an async drop, and `await using` has not bound the iterator.
   * @rust `drop(iter)`
   */
  return(): IteratorResult<T, undefined> {
    stop(this.#source);
    return { done: true, value: undefined };
  }

  /**
   * Drops all that it has yet to give, at the end of a `using` block.
   *
   * @rust `Drop::drop`
   */
  [DISPOSE](): void {
    dispose(this.#source);
  }

  /**
   * Drops all that it has yet to give, at the end of an `await using` block. Items with an async destructor that the chain has
   * passed over, or that a `break` has left, wait for this.
   *
   * @rust `Drop::drop`
   * @example
   * ```ts
   * const closed: number[] = [];
   * const open = (fd: number) => own(fd, { dropAsync: async () => closed.push(fd) });
   * {
   *   await using files = Vec.of(open(3), open(4), open(5)).intoIter();
   *   for (await using file of files) if (file.value === 3) break;
   * }
   * closed; // => [3, 4, 5]
   * ```
   */
  [ASYNC_DISPOSE](): Promise<void> {
    return disposeAsync(this.#source);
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
   * Puts the items in an array.
   *
   * @rust `Iterator::collect`
   */
  toArray(): T[] {
    return gather(this.#source).items;
  }

  /**
   * Puts the items in a new `Vec`. A borrowed object is cloned. The options are those of
   * {@link Vec.from}.
   *
   * @rust `Iterator::collect`
   * @example
   * ```ts
   * Str.from("1 2").split(" ").map((n) => n.parse("u8")).collect(Vec).toArray(); // => [1, 2]
   * ```
   */
  collect<Item = Clone>(
    this: { cloned(): { toArray(): NotInferred<Item>[] } },
    into: F["vecClass"],
    options?: ViewOptions<NotInferred<Item>>,
  ): Of<F, "vec", Item>;
  /**
   * Joins text in a new `RustString`.
   *
   * @throws `TypeError` for an item that is no text.
   * @rust `Iterator::collect`
   */
  collect<C extends Collection>(into: C): Collected<C, Clone>;
  /**
   * Puts pairs of a key and a value in a bare `Map`. A key that is text becomes a string, a borrowed
   * object is cloned, and a value that a later one replaces drops.
   *
   * @throws `TypeError` for an item that is no pair.
   * @rust `Iterator::collect`
   * @example
   * ```ts
   * Str.from("a b").split(" ").zip(range(0, 9)).collect(Map).get("b"); // => 1
   * ```
   */
  collect<Pair extends readonly unknown[]>(
    this: Cloning<Pair>,
    into: MapConstructor,
  ): Map<Key<Pair[0]>, Pair[1]>;
  /**
   * Puts the items in a bare `Set`. Text becomes a string, and a borrowed object is cloned.
   *
   * @rust `Iterator::collect`
   */
  collect<C>(this: Cloning<C>, into: SetConstructor): Set<Key<C>>;
  collect(into: unknown, options?: unknown): unknown {
    const collector = (into as Partial<Collector> | undefined)?._collector;
    if (into === Map || into === Set) {
      this._refuse("collect", arguments, "collect(Vec, options)", 1);
      return intoTable(this.#source, new (into as SetConstructor)());
    }
    const collect = this._checked(() =>
      collector
        ? collector(options)
        : badArgument("into", "Vec or RustString, or Map or Set", into),
    );
    const { items, brought } = gather(this.#source);
    return holding(this.#source, brought, () => collect(items));
  }

  /**
   * Two vectors: of the items that pass `test`, and of the others. A borrowed object is cloned. The
   * options are those of {@link Vec.from}.
   *
   * @rust `Iterator::partition`
   * @example
   * ```ts
   * const [even, odd] = range(0, 5).partition((n) => n % 2 === 0);
   * [even.len(), odd.len()]; // => [3, 2]
   * ```
   */
  partition<C>(
    this: Cloning<C>,
    test: (item: T, index: number) => unknown,
    options?: ViewOptions<C>,
  ): [Of<F, "vec", C>, Of<F, "vec", C>];
  partition(test: (item: T, index: number) => unknown, options?: ViewOptions<unknown>): unknown {
    test = this._callback("test", test);
    return this._intoTwo(options, (item, index, passed, others) =>
      (test(item, index) ? passed : others).push(item),
    );
  }

  /**
   * Two vectors: of the first of each pair, and of the second. A borrowed object is cloned. The
   * options are those of {@link Vec.from}.
   *
   * @throws `TypeError` for an item that is no pair.
   * @rust `Iterator::unzip`
   */
  unzip<Pair extends readonly unknown[]>(
    this: Cloning<Pair>,
    options?: ViewOptions<Pair>,
  ): [Of<F, "vec", Pair[0]>, Of<F, "vec", Pair[1]>];
  unzip(options?: ViewOptions<unknown>): unknown {
    return this._intoTwo(options, (item, index, firsts, seconds) => {
      expectPair(item, index);
      firsts.push(item[0]);
      seconds.push(item[1]);
    });
  }

  /**
   * Calls `fn` with each item.
   *
   * @rust `Iterator::for_each`
   */
  forEach(fn: (item: T, index: number) => void): void {
    fn = this._callback("fn", fn);
    visitUntil(this.#source, (item, index) => void fn(item, index));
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
  reduce<U>(fn: (total: U | T, item: T, index: number) => U | T, initial?: U): U | T {
    fn = this._callback("fn", fn);
    const source = this.#source;
    const hasInitial = arguments.length > 1;
    let total = hasInitial ? (initial as U) : source.next();
    if (total === DONE)
      throw atCaller(new TypeError("cannot reduce an empty iterator with no initial value"));
    // The owners of a first item, until `fn` has been given that.
    const held = [hasInitial ? undefined : source.owners];
    const first = hasInitial ? 0 : 1;
    holding(source, held, () =>
      visitUntil(source, (item, index) => {
        held[0] = undefined;
        total = fn(total as U | T, item, first + index);
      }),
    );
    return total;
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
    test = this._callback("test", test);
    const source = this.#source;
    const found = findIn(source, test);
    if (found) holding(source, [found.owners], () => stop(source));
    return found?.item;
  }

  /**
   * Whether any item passes `test`. It stops at the first.
   *
   * @rust `Iterator::any`
   */
  some(test: (item: T, index: number) => unknown): boolean {
    test = this._callback("test", test);
    return this._position(test) !== undefined;
  }

  /**
   * Whether every item passes `test`. It stops at the first that fails.
   *
   * @rust `Iterator::all`
   */
  every(test: (item: T, index: number) => unknown): boolean {
    test = this._callback("test", test);
    return !this.some((item, index) => !test(item, index));
  }

  /**
   * The index of the first item that passes `test`. It stops there.
   *
   * @rust `Iterator::position`
   */
  position(test: (item: T, index: number) => unknown): number | undefined {
    test = this._callback("test", test);
    return this._position(test);
  }

  /**
   * The item at `index`, counted from 0. It stops there.
   *
   * @throws `BoundsError` unless `index` is a whole number from 0 up.
   * @rust `Iterator::nth`
   */
  nth(index: Usize): T | undefined {
    const wanted = this._checked(() => countOf("index", index));
    const source = this.#source;
    const item = this._checked(() => (source.advance(wanted) < wanted ? DONE : source.next()));
    holding(source, [item === DONE ? undefined : source.owners], () => stop(source));
    return orNone(item);
  }

  /**
   * The number of items.
   *
   * @rust `Iterator::count`
   */
  count(): number {
    this._refuse("count", arguments, "filter(test).count()");
    return this._checked(() => this.#source.count());
  }

  /**
   * The last item.
   *
   * @rust `Iterator::last`
   */
  last(): T | undefined {
    this._refuse("last", arguments, "rev().take(count)");
    return orNone(this._checked(() => this.#source.last()));
  }

  /**
   * The sum of the numbers, or of the bigints. With no items it is the number 0.
   *
   * @throws `TypeError` for any other item.
   * @rust `Iterator::sum`
   */
  sum(this: Iterable<number | bigint>): [T] extends [bigint] ? bigint | 0 : number;
  sum(): number | bigint {
    this._refuse("sum", arguments, "map(fn).sum()");
    return totalOf(this.#source, "summed");
  }

  /**
   * The product of the numbers, or of the bigints. With no items it is the number 1.
   *
   * @throws `TypeError` for any other item.
   * @rust `Iterator::product`
   */
  product(this: Iterable<number | bigint>): [T] extends [bigint] ? bigint | 1 : number;
  product(): number | bigint {
    this._refuse("product", arguments, "map(fn).product()");
    return totalOf(this.#source, "multiplied");
  }

  /**
   * The least item by `order`, which is as for `sortBy`. Of equal ones it is the first.
   *
   * @rust `Iterator::min_by`
   */
  minBy(order: (a: T, b: T) => number): T | undefined {
    return bestIn(this.#source, (item) => item, byOrder(this._callback("order", order)));
  }

  /**
   * The greatest item by `order`, which is as for `sortBy`. Of equal ones it is the last.
   *
   * @rust `Iterator::max_by`
   */
  maxBy(order: (a: T, b: T) => number): T | undefined {
    const isAfter = byOrder(this._callback("order", order));
    return bestIn(
      this.#source,
      (item) => item,
      (next, best) => !isAfter(next, best),
    );
  }

  /**
   * The least item, in the order of `sort()`. Of equal ones it is the first.
   *
   * @throws `TypeError` for items that have no order.
   * @rust `Iterator::min`
   */
  min(): T | undefined {
    this._refuse("min", arguments, "minByKey(key)");
    return this.minByKey((item) => item);
  }

  /**
   * The item with the least `key`. Of equal ones it is the first.
   *
   * @throws `TypeError` for keys that have no order.
   * @rust `Iterator::min_by_key`
   */
  minByKey(key: (item: T) => unknown): T | undefined {
    key = this._callback("key", key);
    return bestIn(this.#source, key, (next, best) => compare(next, best) < 0);
  }

  /**
   * The greatest item, in the order of `sort()`. Of equal ones it is the last.
   *
   * @throws `TypeError` for items that have no order.
   * @rust `Iterator::max`
   */
  max(): T | undefined {
    this._refuse("max", arguments, "maxByKey(key)");
    return this.maxByKey((item) => item);
  }

  /**
   * The item with the greatest `key`. Of equal ones it is the last.
   *
   * @throws `TypeError` for keys that have no order.
   * @rust `Iterator::max_by_key`
   */
  maxByKey(key: (item: T) => unknown): T | undefined {
    key = this._callback("key", key);
    return bestIn(this.#source, key, (next, best) => compare(next, best) >= 0);
  }
}
// Whatever else the runtime's iterators can do, these can too.
Object.setPrototypeOf(IterMethods.prototype, NativeIterator.prototype as object);

onAwaitUsing(IterMethods.prototype, (iter) => {
  if (IterMethods.isMade(iter)) expectAsyncDisposal(iter._source);
});
