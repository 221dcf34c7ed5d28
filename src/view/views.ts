// Each loan has one view of an object, so that `a.value.x === a.value.x`.
import type { Cell } from "../core/cell.js";
import { Flag, type Attachments, type Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { stateOf, type Key } from "./state.js";

/** `value` as seen through `loan`: its one view there, or itself if it gets none. */
export function viewOf<T>(cell: Cell, loan: Loan, value: T): T {
  if (!isObject(value)) return value;
  const attached =
    (loan.flags & Flag.Indirect ? undefined : loan.attached) ?? loan.viewKeeper.attach();
  const { view: first } = attached;
  if (first?.bare === value) return first.proxy as T;
  return (attached.views?.get(value) ?? newView(cell, loan, value, attached)) as T;
}

function newView(cell: Cell, loan: Loan, value: object, attached: Attachments): object {
  let proxy = cell.rules.storage.view(cell, loan, value);
  if (proxy === value) return value;
  if (attached.earlier) proxy = takeOver(attached.earlier, value, proxy);
  if (!attached.view && value === cell.value) attached.view = { bare: value, proxy };
  else (attached.views ??= new WeakMap()).set(value, proxy);
  return proxy;
}

/** The view of `value` among the `earlier` ones, which from now on answers to the loan of `fresh`. */
function takeOver(earlier: (Attachments | undefined)[], value: object, fresh: object): object {
  for (const { view, views } of earlier.filter((each) => !!each)) {
    const old = view?.bare === value ? view.proxy : views?.get(value);
    if (!old) continue;
    const state = stateOf(old);
    if (state) Object.assign(state, { loan: stateOf(fresh)!.loan });
    // An owner that is nested in the value is seen as a handle.
    else Object.assign(old, fresh);
    return old;
  }
  return fresh;
}

/** The first view of `loan` must not keep a value alive that is no longer its `current` one. */
export function forgetView({ viewKeeper: { attached } }: Loan, current: unknown): void {
  if (!attached?.view || attached.view.bare === current) return;
  (attached.views ??= new WeakMap()).set(attached.view.bare, attached.view.proxy);
  attached.view = undefined;
}

/** Throws for the use of an ended loan's `value`, or with `key` for that of a member. */
export function refuseEnded(loan: Loan, key?: Key): void {
  const { root, name, ending } = loan.endedBy()!;
  if (root && ending!.resource && ending!.action === "drop")
    throw ending!.resource.error(name, ending!, key);
  loan.check();
}
