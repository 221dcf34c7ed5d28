import { isObject, type Cell } from "../borrow/cell.js";
import { Handle } from "../borrow/handle.js";
import type { Loan } from "../borrow/loan.js";

/** The key under which a view gives its state. Asking is not an access. */
export const STATE = Symbol("view");

/** What stands behind a view. */
export interface Viewed {
  readonly cell: Cell;
  readonly loan: Loan;
  readonly bare: object;
  readonly proxy: object;
}

export function stateOf(value: unknown): Viewed | undefined {
  const state = isObject(value) ? (value as { [STATE]?: Viewed })[STATE] : undefined;
  // An object that inherits from a view, or a proxy that answers every key, is no view.
  return state?.proxy === value ? state : undefined;
}

/** For a handle that was reached through a borrow, the one that is really stored. */
export const originals = new WeakMap<object, Handle>();

/** The thing behind a view or a borrowed handle, which counts as a read. All else is itself. */
export function unwrap<T>(value: T): T {
  const state = stateOf(value);
  const original = !state && value instanceof Handle && originals.get(value);
  (original ? (value as Handle)._loan : state?.loan)?.read();
  return (original || (state?.bare ?? value)) as T;
}
