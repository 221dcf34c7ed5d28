import type { Cell, Rules } from "../core/cell.js";
import type { Handle } from "../core/handle.js";
import { lazyPart } from "../core/lazy-part.js";
import { RefMut } from "../owned/handles.js";
import { PartCell, rulesOfPart } from "../data/part.js";
import { Borrowing, DONE, type Done } from "../iter/source.js";
import type { Items } from "./items.js";

/** A mutable reference to each element of a mutable slice. */
export class MutElements<T> extends Borrowing<RefMut<T>> {
  declare private readonly cell: Cell<Items<T>>;
  declare private readonly rules: Rules;
  declare private readonly end: number;
  declare private at: number;

  constructor({ _cell: cell, _loan: loan, _start: start, _end: end }: Handle<Items<T>>) {
    super(loan);
    this.cell = cell;
    this.rules = rulesOfPart(cell);
    this.at = start;
    this.end = end;
  }

  next(): RefMut<T> | Done {
    const { cell, loan } = this;
    // A read through the loan would end the references that it has given.
    loan.check();
    if (this.at === this.end) return DONE;
    return new RefMut(new PartCell<T>(cell, cell.value, this.at++, this.rules), lazyPart(loan));
  }

  remaining(): number {
    return this.end - this.at;
  }
}
