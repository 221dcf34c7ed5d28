import { Cell, type Holder } from "./cell.js";
import { fillWithCopy } from "./contents.js";
import { rebuild, type Handle } from "./handle.js";
import { Loan } from "./loan.js";
import { born } from "./move.js";

/** Another owner like `owner`, of a `copy` of its value. */
export function ownerOfCopy<H extends Holder>(owner: H, copy: unknown): H {
  const source = owner._cell;
  const cell = new Cell<unknown>(undefined, source.rules);
  fillWithCopy(cell, source, copy);
  return born(rebuild(owner as H & Handle, cell, new Loan(source.rules.name)));
}
