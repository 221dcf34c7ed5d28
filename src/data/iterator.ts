import type { Loan } from "../core/loan.js";

/**
 * The language's own iterator prototype, which has `map`, `take` and so on where the engine does.
 */
export const NativeIterator = function () {} as unknown as new <T>() => {
  [Symbol.iterator](): IterableIterator<T>;
};
NativeIterator.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].keys())) as object;

/** The iterator of a viewed map, set or block of bytes. It checks its borrow before every step. */
export class Borrowed<T> extends NativeIterator<T> {
  readonly #loan: Loan;
  readonly #source: Iterator<T>;

  constructor(loan: Loan, source: Iterator<T>) {
    super();
    this.#loan = loan;
    this.#source = source;
  }

  next(): IteratorResult<T> {
    this.#loan.read();
    return this.#source.next();
  }
}

export function* mapped<T, U>(source: Iterable<T>, map: (item: T) => U): Generator<U> {
  for (const item of source) yield map(item);
}
