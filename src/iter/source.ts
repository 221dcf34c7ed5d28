// Where the items of an `Iter` come from. Sources and adapters are written against this, and only
// `Iter` speaks JavaScript's protocol, which costs an object for each item.
import { badArgument } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import { planDrop } from "../core/drop.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { ownersIn } from "../core/objects/walk.js";
import { runSteps } from "../core/steps.js";

/** What `next` gives at the end. An item may be `undefined`. */
export const DONE: unique symbol = Symbol("done");
export type Done = typeof DONE;

export interface Source<T> {
  /** Whether its items are its own, so that the owners in one that is passed over have to drop. */
  readonly ownsItems: boolean;
  next(): T | Done;
  /** Throws if the borrow behind it has ended. */
  check(): void;
  /** Drops what it has yet to give. One that only borrows has nothing to drop, and goes on. */
  close(): void;
  /** The same items from the back, if it can give them without first reading them all. */
  reversed?(): Source<T> | undefined;
}

/** Drops the owners in `item`, which is not handed out, if they are those of `source`. */
export function discard(source: Source<unknown>, item: unknown): void {
  if (source.ownsItems && isObject(item)) runSteps(planDrop(ownersIn(item)));
}

/** Drops the `held` items and closes `source`, on the way out of `error`. */
export function abort(source: Source<unknown>, held: unknown, error: unknown): never {
  runSteps([() => discard(source, held), () => source.close()], [error]);
  throw error;
}

/** A source that reads through a loan, and so owns nothing. */
export abstract class Borrowing<T> implements Source<T> {
  declare protected readonly loan: Loan;

  constructor(loan: Loan) {
    this.loan = loan;
  }

  get ownsItems(): boolean {
    return false;
  }

  abstract next(): T | Done;

  check(): void {
    this.loan.check();
  }

  close(): void {}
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
  /** `rest` is in reverse, so that each item leaves in O(1). */
  constructor(
    private rest: T[],
    readonly ownsItems: boolean,
    private readonly lender?: { check(): void },
  ) {}

  next(): T | Done {
    this.check();
    return this.rest.length ? this.rest.pop()! : DONE;
  }

  check(): void {
    this.lender?.check();
  }

  close(): void {
    const steps = this.ownsItems ? planDrop(ownersIn([...this.rest].reverse())) : [];
    this.rest = [];
    runSteps(steps);
  }

  reversed(): Source<T> {
    const reversed = new Taken(this.rest.reverse(), this.ownsItems, this.lender);
    this.rest = [];
    return reversed;
  }
}

/** Any other iterator, as `zip`, `chain` and `flatMap` take. */
export class Foreign<T> implements Source<T> {
  readonly ownsItems = false;
  #iterator: Iterator<T> | undefined;

  constructor(name: string, items: Iterable<T> | Iterator<T>) {
    const iterator =
      isObject(items) &&
      ((items as Partial<Iterable<T>>)[Symbol.iterator]?.() ?? (items as Iterator<T>));
    if (!iterator || typeof iterator.next !== "function")
      badArgument(name, "an iterator, or an iterable object", items);
    this.#iterator = iterator;
  }

  next(): T | Done {
    const iterator = this.#iterator;
    // One that has thrown or finished is not to be closed.
    this.#iterator = undefined;
    const step = iterator?.next();
    if (!step || step.done) return DONE;
    this.#iterator = iterator;
    return step.value;
  }

  check(): void {}

  close(): void {
    const iterator = this.#iterator;
    this.#iterator = undefined;
    iterator?.return?.();
  }
}
