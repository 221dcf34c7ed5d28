import { storageHasShrunk } from "../errors/range.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import { viewOf } from "../view/views.js";
import { DONE, Indexed, type Done } from "../iter/source.js";
import type { Items } from "./items.js";

/** The elements of a slice. */
export class Elements<T> extends Indexed<T> {
  declare private readonly cell: Cell<Items<T>>;
  declare private readonly loan: Loan;

  constructor(cell: Cell<Items<T>>, loan: Loan, start: number, end: number) {
    super(start, end);
    this.cell = cell;
    this.loan = loan;
  }

  /** As inherited, but with type feedback of its own, which lets the engine inline it. */
  override next(): T | Done {
    this.loan.read();
    return this.start < this.end ? this.at(this.start++) : DONE;
  }

  protected at(index: number): T {
    const { cell } = this;
    if (index >= cell.value.length) storageHasShrunk(index + 1, cell.value.length);
    const item = cell.value[index];
    return typeof item === "object" ? viewOf(cell, this.loan, item) : item;
  }

  override check(): void {
    this.loan.read();
  }
}
