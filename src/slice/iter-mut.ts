import type { Cell, Rules } from "../core/cell.js";
import type { Handle } from "../core/handle.js";
import { lazyPart } from "../core/lazy-part.js";
import type { Loan } from "../core/loan.js";
import { RefMut } from "../owned/handles.js";
import { PartCell, rulesOfPart } from "../data/part.js";
import { DONE, Indexed, type Done } from "../iter/source.js";
import type { Items } from "./items.js";

/** A mutable reference to each element of a mutable slice. */
export class MutElements<T> extends Indexed<RefMut<T>> {
  declare private readonly cell: Cell<Items<T>>;
  declare private readonly loan: Loan;
  declare private readonly rules: Rules;

  constructor({ _cell: cell, _loan: loan, _start: start, _end: end }: Handle<Items<T>>) {
    super(start, end);
    this.cell = cell;
    this.loan = loan;
    this.rules = rulesOfPart(cell);
  }

  /** As inherited, but with type feedback of its own, which lets the engine inline it. */
  override next(): RefMut<T> | Done {
    this.loan.check();
    return this.start < this.end ? this.at(this.start++) : DONE;
  }

  protected at(index: number): RefMut<T> {
    const { cell } = this;
    return new RefMut(new PartCell<T>(cell, cell.value, index, this.rules), lazyPart(this.loan));
  }

  /** A read through the loan would end the references that it has given. */
  override check(): void {
    this.loan.check();
  }
}
