import type { Cell } from "../core/cell.js";
import { expose } from "../core/contents.js";
import type { Loan } from "../core/loan.js";
import type { Bare } from "./readonly.js";
import { stateOf } from "./state.js";

/** Counts the handing out of `bare`: a read through a shared loan, and a write through any other. */
export function handOut<T>(cell: Cell, loan: Loan, bare: T): T {
  if (loan.readOnlyBy) {
    loan.read();
  } else {
    loan.write();
    // No owner can be hidden in bytes.
    if (!ArrayBuffer.isView(bare)) expose(cell);
  }
  return bare;
}

/**
 * Checks the borrow behind a view once and returns its bare object, for code that refuses a proxy.
 * Nothing done with the result is checked. It counts as a read on a shared view and as a write on any
 * other. What is no view comes back as it is.
 *
 * @throws E0382, E0499, E0502, E0505, E0506 or E0597 if the view may not be so used.
 * @rust `RefCell::as_ptr`
 * @group Borrowing
 * @example
 * ```ts
 * using packet = own({ body: new Uint8Array([104, 105]) });
 * new TextDecoder().decode(unchecked(packet.value.body)); // => "hi"
 * ```
 */
export function unchecked<T>(view: T): Bare<T> {
  const state = stateOf(view);
  return (state ? handOut(state.cell, state.loan, state.bare) : view) as Bare<T>;
}
