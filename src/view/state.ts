import type { Cell } from "../core/cell.js";
import { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { STATE } from "../core/symbols.js";

export type Key = string | symbol;
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** What stands behind a view: a bare object, as seen through one loan. */
export interface Viewed {
  readonly cell: Cell;
  readonly loan: Loan;
  readonly bare: object;
  readonly proxy: object;
  /** Whether this is the view of a resource, which is a reference to it and not data. */
  readonly shallow?: boolean;
}

export function stateOf(value: unknown): Viewed | undefined {
  const state = isObject(value) ? (value as { [STATE]?: Viewed })[STATE] : undefined;
  // An object that inherits from a view, or a proxy that answers every key, is no view.
  return state?.proxy === value ? state : undefined;
}

/** What stands behind a view, or behind a handle that was reached through one. */
export function lenderOf(value: unknown): Viewed | undefined {
  if (!isObject(value)) return undefined;
  const state = stateOf(value);
  if (state || !(value instanceof Handle)) return state;
  const origin = value._loan.attached?.origin;
  return origin && { bare: origin[0], cell: origin[1] as Cell, loan: value._loan, proxy: value };
}

/** Whether a view is there only in debug. Without that, the program has its bare object instead. */
export const isOptional = ({ cell }: Viewed): boolean => !!cell.rules.storage.optional;

/**
 * What stands behind `value`, if a method of `receiver` is to get that in its place. Bare data unwraps
 * nothing, so the optional view that stands for it unwraps only its own kind.
 */
export function lenderFor(receiver: Viewed, value: unknown): Viewed | undefined {
  const lender = lenderOf(value);
  return lender && (isOptional(lender) || !isOptional(receiver)) ? lender : undefined;
}

/** `value` as a method of `receiver` is to get it. A view counts as a read. */
export const unwrapFor = (receiver: Viewed, value: unknown): unknown =>
  lenderFor(receiver, value) ? unwrap(value) : value;

/** The thing behind a view or a borrowed handle, which counts as a read. All else is itself. */
export function unwrap<T>(value: T): T {
  const lender = lenderOf(value);
  lender?.loan.read();
  return (lender?.bare ?? value) as T;
}
