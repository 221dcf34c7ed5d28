// What an `Iter` does that makes no other iterator: JavaScript's protocol, and running to an answer.
// Only the type, and by the package's name: the class is in a later layer. See `collections.ts`.
import type { Vec } from "ownership-ts";
import { badArgument, expectFunction, refuseArguments } from "../errors/arguments.js";
import { notConstructible } from "../errors/messages.js";
import { countOf, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import { runSteps } from "../core/steps.js";
import { DISPOSE } from "../core/symbols.js";
import { NativeIterator } from "../data/iterator.js";
import { compare } from "../data/order.js";
import { asCallback } from "./callbacks.js";
import { expectPair, intoTable, intoTwo } from "./collections.js";
import { bestIn, findIn, gather, holding, totalOf, visitUntil, type Found } from "./consumers.js";
import { discard, type Owners } from "./owners.js";
import { DONE, type Done, type Source } from "./source.js";
import { Stop } from "./stop.js";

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
  _collect: (items: unknown[]) => unknown;
}

export abstract class IterMethods<T, Clone> {
  /** Private, so that printing an iterator shows nothing of its loans. */
  readonly #source: Source<T>;

  /** @hidden */
  constructor(source: Source<T>) {
    if (!source?.stop) throw notConstructible("Iter.from(items)");
    this.#source = source;
  }

  /** @internal */
  get _source(): Source<T> {
    return this.#source;
  }

  /** @internal Checks an argument. A bad one stops the chain, as the language's helpers have it. */
  _checked<R>(check: () => R): R {
    return holding(this.#source, [], check);
  }

  /** @internal */
  _callback<F extends (...args: never[]) => unknown>(name: string, fn: F): F {
    if (typeof fn !== "function") this._checked(() => expectFunction(name, fn));
    return asCallback(fn);
  }

  /** @internal For a method that takes no arguments. */
  _refuse(method: string, given: IArguments, instead: string): void {
    if (given.length) this._checked(() => refuseArguments(method, given, instead));
  }

  /** @internal The first item that passes `test`, after which the chain stops. */
  _find(test: (item: T, index: number) => unknown, extent: Stop): Found<T> | undefined {
    const source = this.#source;
    const found = findIn(source, test);
    if (found) holding(source, [found.owners], () => source.stop(extent));
    return found;
  }

  /** @internal As `_find`, for a caller that gets only the index. So the item drops, before the rest. */
  _position(test: (item: T, index: number) => unknown, extent: Stop): number | undefined {
    const source = this.#source;
    const found = findIn(source, test);
    if (found) runSteps([() => discard(found.owners), () => source.stop(extent)]);
    return found?.index;
  }

  /**
   * Takes one step.
   *
   * @rust `Iterator::next`
   */
  next(): IteratorResult<T, undefined> {
    const item = this.#source.next();
    return { done: item === DONE, value: orNone(item) } as IteratorResult<T, undefined>;
  }

  /**
   * Stops early, as leaving a `for…of` does. If the items that it has yet to give need a drop, they
   * drop.
   *
   * @rust `drop(iter)`
   */
  return(): IteratorResult<T, undefined> {
    this.#source.stop(Stop.Helpers);
    return { done: true, value: undefined };
  }

  /**
   * Drops all that it has yet to give, at the end of a `using` block.
   *
   * @rust `Drop::drop`
   */
  [DISPOSE](): void {
    this.#source.stop(Stop.All);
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
   * Puts the items in a new owner: a `Vec`, or for text a `RustString`. A borrowed object is cloned.
   *
   * @rust `Iterator::collect`
   * @example
   * ```ts
   * Str.from("1 2").split(" ").map((n) => n.parse("u8")).collect(Vec).toArray(); // => [1, 2]
   * ```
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
  collect(into: unknown): unknown {
    if (into === Map || into === Set)
      return intoTable(this.#source, new (into as SetConstructor)());
    const collect = (into as Partial<Collector> | undefined)?._collect;
    if (!collect)
      return this._checked(() => badArgument("into", "Vec or RustString, or Map or Set", into));
    const { items, brought } = gather(this.#source);
    return holding(this.#source, brought, () => collect(items));
  }

  /**
   * Two vectors: of the items that pass `test`, and of the others. A borrowed object is cloned.
   *
   * @rust `Iterator::partition`
   * @example
   * ```ts
   * const [even, odd] = range(0, 5).partition((n) => n % 2 === 0);
   * [even.len(), odd.len()]; // => [3, 2]
   * ```
   */
  partition<C>(this: Cloning<C>, test: (item: T, index: number) => unknown): [Vec<C>, Vec<C>];
  partition(test: (item: T, index: number) => unknown): unknown {
    test = this._callback("test", test);
    return intoTwo(this.#source, (item, index, passed, others) =>
      (test(item, index) ? passed : others).push(item),
    );
  }

  /**
   * Two vectors: of the first of each pair, and of the second. A borrowed object is cloned.
   *
   * @throws `TypeError` for an item that is no pair.
   * @rust `Iterator::unzip`
   */
  unzip<Pair extends readonly unknown[]>(this: Cloning<Pair>): [Vec<Pair[0]>, Vec<Pair[1]>];
  unzip(): unknown {
    return intoTwo(this.#source, (item, index, firsts, seconds) => {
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
  reduce<U>(fn: (total: U | T, item: T, index: number) => U | T, ...total: (U | T)[]): U | T {
    fn = this._callback("fn", fn);
    // The owners of a first item, until `fn` has been given that.
    const held: Owners[] = [];
    holding(this.#source, held, () =>
      visitUntil(this.#source, (item, index, owners) => {
        held[0] = total.length ? undefined : owners;
        total[0] = total.length ? fn(total[0], item, index) : item;
      }),
    );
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
    test = this._callback("test", test);
    return this._find(test, Stop.Helpers)?.item;
  }

  /**
   * Whether any item passes `test`. It stops at the first.
   *
   * @rust `Iterator::any`
   */
  some(test: (item: T, index: number) => unknown): boolean {
    test = this._callback("test", test);
    return this._position(test, Stop.Helpers) !== undefined;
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
    return this._position(test, Stop.Owners);
  }

  /**
   * The item at `index`, counted from 0. It stops there.
   *
   * @throws `BoundsError` unless `index` is a whole number from 0 up.
   * @rust `Iterator::nth`
   */
  nth(index: Usize): T | undefined {
    const wanted = this._checked(() => countOf("index", index));
    return this._find((_, at) => at === wanted, Stop.Owners)?.item;
  }

  /**
   * The number of items.
   *
   * @rust `Iterator::count`
   */
  count(): number {
    this._refuse("count", arguments, "filter(test).count()");
    let count = 0;
    findIn(this.#source, () => void count++);
    return count;
  }

  /**
   * The last item.
   *
   * @rust `Iterator::last`
   */
  last(): T | undefined {
    return bestIn(
      this.#source,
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
    this._refuse("sum", arguments, "map(fn).sum()");
    return totalOf(this.#source, "summed") as never;
  }

  /**
   * The product of the numbers, or of the bigints. With no items it is the number 1.
   *
   * @throws `TypeError` for any other item.
   * @rust `Iterator::product`
   */
  product(): [T] extends [bigint] ? bigint | 1 : number {
    this._refuse("product", arguments, "map(fn).product()");
    return totalOf(this.#source, "multiplied") as never;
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
