import type { Loan } from "../core/loan.js";

/**
 * The language's own iterator prototype, which has `map`, `take` and so on where the engine does.
 */
export const NativeIterator = function () {} as unknown as new <T>() => {
  [Symbol.iterator](): IterableIterator<T>;
};
NativeIterator.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].keys())) as object;

/** An iterator that checks its borrow before every step. */
export class Borrowed<T> extends NativeIterator<T> {
  readonly #loan: Loan;
  readonly #source: Iterator<T>;
  readonly #mutable: boolean;

  /** A `mutable` iterator lends its items, which a read through its loan would end. */
  constructor(loan: Loan, source: Iterator<T>, mutable = false) {
    super();
    this.#loan = loan;
    this.#source = source;
    this.#mutable = mutable;
  }

  next(): IteratorResult<T> {
    if (this.#mutable) this.#loan.check();
    else this.#loan.read();
    return this.#source.next();
  }
}

export function* mapped<T, U>(source: Iterable<T>, map: (item: T) => U): Generator<U> {
  for (const item of source) yield map(item);
}
