// What an `Iter` does that makes no other iterator: JavaScript's protocol, and running to an answer.
import { badArgument, expectFunction, refuseArguments } from "../errors/arguments.js";
import { notConstructible } from "../errors/messages.js";
import { expectCount, usize, type Usize } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import { runSteps } from "../core/steps.js";
import { DISPOSE } from "../core/symbols.js";
import { NativeIterator } from "../data/iterator.js";
import { compare } from "../data/order.js";
import { bestIn, findIn, gather, holding, sumOf, visitUntil, type Found } from "./consumers.js";
import { discard, type Owners } from "./owners.js";
import { DONE, Stop, type Done, type Source } from "./source.js";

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
export const orNone = <T>(item: T | Done) => (item === DONE ? undefined : item);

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
  _expectFunction(name: string, value: unknown): void {
    if (typeof value !== "function") this._checked(() => expectFunction(name, value));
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
  collect<C extends Collection>(into: C): Collected<C, Clone> {
    const collect = (into as Partial<Collector> | undefined)?._collect;
    if (!collect) return this._checked(() => badArgument("into", "Vec or RustString", into));
    const { items, brought } = gather(this.#source);
    return holding(this.#source, brought, () => collect(items));
  }

  /**
   * Calls `fn` with each item.
   *
   * @rust `Iterator::for_each`
   */
  forEach(fn: (item: T, index: number) => void): void {
    this._expectFunction("fn", fn);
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
    this._expectFunction("fn", fn);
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
    this._expectFunction("test", test);
    return this._find(test, Stop.Helpers)?.item;
  }

  /**
   * Whether any item passes `test`. It stops at the first.
   *
   * @rust `Iterator::any`
   */
  some(test: (item: T, index: number) => unknown): boolean {
    this._expectFunction("test", test);
    return this._position(test, Stop.Helpers) !== undefined;
  }

  /**
   * Whether every item passes `test`. It stops at the first that fails.
   *
   * @rust `Iterator::all`
   */
  every(test: (item: T, index: number) => unknown): boolean {
    this._expectFunction("test", test);
    return !this.some((item, index) => !test(item, index));
  }

  /**
   * The index of the first item that passes `test`. It stops there.
   *
   * @rust `Iterator::position`
   */
  position(test: (item: T, index: number) => unknown): number | undefined {
    this._expectFunction("test", test);
    return this._position(test, Stop.Owners);
  }

  /**
   * The item at `index`, counted from 0. It stops there.
   *
   * @throws `BoundsError` unless `index` is a whole number from 0 up.
   * @rust `Iterator::nth`
   */
  nth(index: Usize): T | undefined {
    const wanted = usize(index);
    this._checked(() => expectCount("index", wanted));
    return this._find((_, at) => at === wanted, Stop.Owners)?.item;
  }

  /**
   * The number of items.
   *
   * @rust `Iterator::count`
   */
  count(): number {
    if (arguments.length)
      this._checked(() => refuseArguments("count", arguments, "filter(test).count()"));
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
    if (arguments.length) this._checked(() => refuseArguments("sum", arguments, "map(fn).sum()"));
    return sumOf(this.#source) as never;
  }

  /**
   * The least item, in the order of `sort()`. Of equal ones it is the first.
   *
   * @throws `TypeError` for items that have no order.
   * @rust `Iterator::min`
   */
  min(): T | undefined {
    if (arguments.length) this._checked(() => refuseArguments("min", arguments, "minByKey(key)"));
    return this.minByKey((item) => item);
  }

  /**
   * The item with the least `key`. Of equal ones it is the first.
   *
   * @throws `TypeError` for keys that have no order.
   * @rust `Iterator::min_by_key`
   */
  minByKey(key: (item: T) => unknown): T | undefined {
    this._expectFunction("key", key);
    return bestIn(this.#source, key, (next, best) => compare(next, best) < 0);
  }

  /**
   * The greatest item, in the order of `sort()`. Of equal ones it is the last.
   *
   * @throws `TypeError` for items that have no order.
   * @rust `Iterator::max`
   */
  max(): T | undefined {
    if (arguments.length) this._checked(() => refuseArguments("max", arguments, "maxByKey(key)"));
    return this.maxByKey((item) => item);
  }

  /**
   * The item with the greatest `key`. Of equal ones it is the last.
   *
   * @throws `TypeError` for keys that have no order.
   * @rust `Iterator::max_by_key`
   */
  maxByKey(key: (item: T) => unknown): T | undefined {
    this._expectFunction("key", key);
    return bestIn(this.#source, key, (next, best) => compare(next, best) >= 0);
  }
}
// Whatever else the runtime's iterators can do, these can too.
Object.setPrototypeOf(IterMethods.prototype, NativeIterator.prototype as object);
