// Each loan has one view of an object, so that `a.value.x === a.value.x`.
import type { Cell } from "../core/cell.js";
import * as Flag from "../core/flags.js";
import type { Attachments, Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import type { Key } from "./state.js";

/** `value` as seen through `loan`: its one view there, or itself if it gets none. */
export function viewOf<T>(cell: Cell, loan: Loan, value: T): T {
  if (!isObject(value) || cell.rules.storage.isBare) return value;
  const attached =
    (loan.flags & Flag.Indirect ? undefined : loan.attached) ?? loan.viewKeeper.attach();
  const { view: first } = attached;
  if (first?.bare === value) return first.proxy as T;
  return (attached.views?.get(value) ?? newView(cell, loan, value, attached)) as T;
}

function newView(cell: Cell, loan: Loan, value: object, attached: Attachments): object {
  let proxy = cell.rules.storage.view(cell, loan, value);
  if (proxy === value) return value;
  if (attached.reuseView) proxy = attached.reuseView(value, proxy);
  if (!attached.view && value === cell.value) attached.view = { bare: value, proxy };
  else (attached.views ??= new WeakMap()).set(value, proxy);
  return proxy;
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
