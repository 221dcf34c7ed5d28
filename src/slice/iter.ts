import type { Cell } from "../core/cell.js";
import { planDrop } from "../core/drop.js";
import type { Loan } from "../core/loan.js";
import { ownersIn } from "../core/objects/walk.js";
import { runSteps } from "../core/steps.js";
import { DISPOSE } from "../core/symbols.js";
import { viewOf } from "../view/views.js";
import { NativeIterator } from "../data/iterator.js";
import type { Items } from "./items.js";

/** The elements of a slice. Written out, since a generator would be several times as slow. */
export class Elements<T> extends NativeIterator<T> {
  readonly #cell: Cell<Items<T>>;
  readonly #loan: Loan;
  readonly #end: number;
  #at: number;

  constructor(cell: Cell<Items<T>>, loan: Loan, start: number, end: number) {
    super();
    this.#cell = cell;
    this.#loan = loan;
    this.#at = start;
    this.#end = end;
  }

  next(): IteratorResult<T> {
    this.#loan.read();
    if (this.#at >= this.#end) return { done: true, value: undefined };
    return { done: false, value: viewOf(this.#cell, this.#loan, this.#cell.value[this.#at++]) };
  }
}

/**
 * An iterator that owns the elements it has not yet given. Leaving a `for…of` early, or the end of
 * its `using` block, drops them.
 *
 * @rust `std::vec::IntoIter`
 * @group Slices
 */
export interface IntoIter<T> extends IterableIterator<T> {
  /**
   * Drops the elements that are left.
   *
   * @throws `TypeError` if one of them has only an async destructor.
   * @rust `Drop::drop`
   */
  [Symbol.dispose](): void;
}

export class Consumer<T> extends NativeIterator<T> {
  /** In reverse, so that each element leaves in O(1). */
  #rest: T[];
  /** The mutable borrow of the vector that is being drained. */
  readonly #loan: Loan | undefined;

  constructor(items: T[], loan?: Loan) {
    super();
    this.#loan = loan;
    this.#rest = items.reverse();
  }

  next(): IteratorResult<T> {
    this.#loan?.check();
    return this.#rest.length
      ? { done: false, value: this.#rest.pop()! }
      : { done: true, value: undefined };
  }

  return(): IteratorResult<T> {
    const steps = planDrop(ownersIn([...this.#rest].reverse()));
    this.#rest = [];
    runSteps(steps);
    return { done: true, value: undefined };
  }

  [DISPOSE](): void {
    this.return();
  }
}
