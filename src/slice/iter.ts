import { storageHasShrunk } from "../errors/range.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import { viewOf } from "../view/views.js";
import { Borrowing, DONE, type Done } from "../iter/source.js";
import type { Items } from "./items.js";

/** The elements of a slice, from `at` by `step` up to `end`. A generator would be several times as slow. */
export class Elements<T> extends Borrowing<T> {
  declare private readonly cell: Cell<Items<T>>;
  declare private readonly end: number;
  declare private readonly step: number;
  declare private at: number;

  constructor(cell: Cell<Items<T>>, loan: Loan, at: number, end: number, step = 1) {
    super(loan);
    this.cell = cell;
    this.at = at;
    this.end = end;
    this.step = step;
  }

  next(): T | Done {
    const { cell, loan, at } = this;
    loan.read();
    if (at === this.end) return DONE;
    if (at >= cell.value.length) storageHasShrunk(at + 1, cell.value.length);
    this.at += this.step;
    const item = cell.value[at];
    return typeof item === "object" ? viewOf(cell, loan, item) : item;
  }

  remaining(): number {
    return (this.end - this.at) * this.step;
  }

  reversed(): Elements<T> {
    const { cell, loan, at, end, step } = this;
    return new Elements(cell, loan, end - step, at - step, -step);
  }
}
