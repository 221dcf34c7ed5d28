// Where the items of an `Iter` come from. Sources and adapters are written against this, and only
// `Iter` speaks JavaScript's protocol, which costs an object for each item.
import { badArgument } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import { atCaller } from "../errors/stack.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { discard, needsDrop, together, type Owners } from "./owners.js";
import { Stop } from "./stop.js";

/** What `next` gives at the end. An item may be `undefined`. */
export const DONE: unique symbol = Symbol("done");
export type Done = typeof DONE;

export interface Source<T> {
  /** The owners that came with the last item. They are the chain's to drop, unless it hands that out. */
  readonly owners: Owners;
  next(): T | Done;
  /** Throws if the borrow behind it has ended. */
  check(): void;
  /** Stops early. Says whether that has closed something, so that the chain cannot go on. */
  stop(extent: Stop): boolean;
  /** How many items are left, if it can tell without running a callback. */
  remaining?(): number | undefined;
  /** The same items from the back, if it can give them without first reading them all. */
  reversed?(): Source<T> | undefined;
}

/**
 * Drops the `held` owners and stops `source`, on the way out of `error`. As in a `for…of`, that error
 * wins over one from the clean-up.
 */
export function abort(source: Source<unknown>, held: Owners, error: unknown): never {
  for (const step of [() => discard(held), () => source.stop(Stop.Helpers)]) {
    try {
      step();
    } catch {
      // The caller gets `error`.
    }
  }
  throw error;
}

export const alreadyRunning = () => atCaller(new TypeError("this iterator is already running"));

/** A source that reads through a loan, and so owns nothing. */
export abstract class Borrowing<T> implements Source<T> {
  declare readonly owners: undefined;
  declare protected readonly loan: Loan;

  constructor(loan: Loan) {
    this.owners = undefined;
    this.loan = loan;
  }

  abstract next(): T | Done;

  check(): void {
    this.loan.check();
  }

  stop(): boolean {
    return false;
  }
}

/** The items of a generator, which run only while `loan` is alive. */
export class Generated<T> extends Borrowing<T> {
  /** With `"mutable"` the items are lent, and a read through the loan would end them. */
  constructor(
    loan: Loan,
    private readonly items: Iterator<T>,
    private readonly mode: Mode = "shared",
  ) {
    super(loan);
  }

  next(): T | Done {
    if (this.mode === "mutable") this.loan.check();
    else this.loan.read();
    const step = this.items.next();
    return step.done ? DONE : step.value;
  }
}

/** Items that have been taken out of a vector, or read ahead from another source. */
export class Taken<T> implements Source<T> {
  owners: Owners;
  // The items that are left lie from `#start` up to `#end`.
  #start = 0;
  #end: number;
  #isReversed = false;
  /** Set once the rest is known to need no drop, so that no later stop has to look again. */
  #canGoOn = false;

  /** `brought` has the owners of each item, if any item has some. */
  constructor(
    private readonly items: (T | undefined)[],
    private readonly brought: Owners[] | undefined,
    private readonly lender?: { check(): void },
  ) {
    this.#end = items.length;
  }

  next(): T | Done {
    this.check();
    this.owners = undefined;
    if (!this.remaining()) return DONE;
    const at = this.#isReversed ? --this.#end : this.#start++;
    const item = this.items[at] as T;
    // What has been given is not kept alive.
    if (typeof item === "object") this.items[at] = undefined;
    if (this.brought) [this.owners, this.brought[at]] = [this.brought[at], undefined];
    return item;
  }

  check(): void {
    this.lender?.check();
  }

  stop(extent: Stop): boolean {
    if (extent < Stop.All && this.#canGoOn) return false;
    const rest = this.brought && together(this.brought.slice(this.#start, this.#end));
    this.#canGoOn = extent < Stop.All && !needsDrop(rest);
    if (!this.#canGoOn) discard(rest, () => (this.#start = this.#end));
    return !this.#canGoOn;
  }

  remaining(): number {
    return this.#end - this.#start;
  }

  reversed(): this {
    this.#isReversed = !this.#isReversed;
    return this;
  }
}

/** Any other iterator. Its items are not the chain's. */
export class Foreign<T> implements Source<T> {
  readonly owners = undefined;
  readonly #name: string;
  /** Missing once it has finished or thrown, after which it is not to be closed. */
  #iterator: Iterator<T> | undefined;
  readonly #next: () => IteratorResult<T>;
  #isRunning = false;

  constructor(name: string, items: Iterable<T> | Iterator<T>) {
    const iterate = isObject(items) ? (items as Partial<Iterable<T>>)[Symbol.iterator] : undefined;
    const iterator = (iterate == null ? items : iterate.call(items)) as Iterator<T>;
    const next: unknown = isObject(iterator) && Reflect.get(iterator, "next");
    if (typeof next !== "function") badArgument(name, "an iterator, or an iterable object", items);
    this.#name = name;
    this.#iterator = iterator;
    this.#next = next as () => IteratorResult<T>;
  }

  next(): T | Done {
    const iterator = this.#take();
    if (!iterator) return DONE;
    this.#isRunning = true;
    try {
      const step = this.#result("next", this.#next.call(iterator));
      if (step.done) return DONE;
      const { value } = step;
      this.#iterator = iterator;
      return value;
    } finally {
      this.#isRunning = false;
    }
  }

  check(): void {}

  stop(extent: Stop): boolean {
    if (this.#isRunning) throw alreadyRunning();
    if (extent < Stop.Iterators || this.#iterator?.return == null) return false;
    this.#result("return", this.#take()!.return!());
    return true;
  }

  #take(): Iterator<T> | undefined {
    if (this.#isRunning) throw alreadyRunning();
    const iterator = this.#iterator;
    this.#iterator = undefined;
    return iterator;
  }

  #result(method: string, result: IteratorResult<T>): IteratorResult<T> {
    return isObject(result)
      ? result
      : badArgument(`${this.#name}.${method}()`, "an object", result);
  }
}
