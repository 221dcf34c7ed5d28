// The sources that serve more than one kind of handle.
import { badArgument } from "../errors/arguments.js";
import { alreadyRunning } from "../errors/iterators.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import { isInert } from "../core/objects/inert.js";
import { isObject } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { ownersIn } from "../core/objects/walk.js";
import { someOrNone } from "./owners.js";
import { DONE, Source, Taken, type Done } from "./source.js";

/** A source that reads through a loan, and so owns nothing. */
export abstract class Borrowing<T> extends Source<T> {
  declare protected readonly loan: Loan;

  constructor(loan: Loan) {
    super();
    this.loan = loan;
  }

  override check(): void {
    this.loan.check();
  }
}

/** The items of a generator, which run only while `loan` is alive. */
export class Generated<T> extends Borrowing<T> {
  constructor(
    loan: Loan,
    private readonly items: Iterator<T>,
  ) {
    super(loan);
  }

  next(): T | Done {
    this.loan.read();
    const step = this.items.next();
    return step.done ? DONE : step.value;
  }
}

/** A source that owns `items`, which were in `cell`. With `drained`, it holds the vector that they left. */
export function consuming<T>(items: T[], cell: Cell, drained?: Loan): Source<T> {
  if (cell.rules.storage.optional) return new Taken(items, "unseen", drained);
  if (!cell.nested || isInert(items)) return new Taken(items, undefined, drained);
  const met = new Set();
  const brought = items.map((item) => someOrNone(ownersIn(item, met)));
  return new Taken(items, brought, drained);
}

/** Other code's iterator. Its items are not the chain's. */
export class Foreign<T> extends Source<T> {
  readonly #name: string;
  /** Missing once it has finished or thrown, after which it is not to be closed. */
  #iterator: Iterator<T> | undefined;
  readonly #next: () => IteratorResult<T>;
  readonly #items: unknown;
  #isRunning = false;

  /** `iterator` is that of `items`, or `items` itself. */
  constructor(name: string, items: unknown, iterator: unknown) {
    super();
    const next: unknown = isObject(iterator) && Reflect.get(iterator, "next");
    if (typeof next !== "function") badArgument(name, "an iterator, or an iterable object", items);
    this.#name = name;
    this.#iterator = iterator as Iterator<T>;
    this.#next = next as () => IteratorResult<T>;
    this.#items = items;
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

  /** It is asked only on the way to the back end, which a collection's iterator gets by being read. */
  override remaining(): number | undefined {
    // Only a string or a built-in collection is sure to have an end.
    if (isObject(this.#items) && /Object|Instance/.test(kindOf(this.#items))) return undefined;
    this.readAhead();
    return this.remaining();
  }

  override needsClosing(): boolean {
    if (this.#isRunning) throw alreadyRunning();
    return this.#iterator?.return != null;
  }

  override close(): undefined {
    const iterator = this.#take();
    if (iterator) this.#result("return", iterator.return!());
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
