import { behindBorrow, type Action, type Ending } from "../errors/messages.js";
import { here } from "../errors/site.js";
import { Cell, epoch, type Holder, type Rules } from "./cell.js";
import { vacate } from "./contents.js";
import { isOwner, rebuild, type Handle } from "./handle.js";
import { endedLoan, Loan } from "./loan.js";
import { hooks, notify } from "./observer.js";
import { passOn } from "./reuse.js";

/** What a dead owner points at, so that it keeps nothing of its value alive. */
const EMPTY = new Cell(undefined, { name: "", storage: {} } as Rules);

/** Throws unless `loan` is that of a live owner, which was not reached through a borrow. */
export function expectOwner(loan: Loan, action: Action): void {
  loan.check();
  if (!loan.root) throw behindBorrow(action, loan.name, loan.attached?.site);
}

/** Throws unless `owner` may be moved or dropped. Changes nothing. */
export function expectMovable({ _loan: loan }: Pick<Holder, "_loan">, action: Action): void {
  if (loan.idle) return;
  expectOwner(loan, action);
  if (action !== "leave scope") loan.verify(action, "mutable");
}

/** Ends an owner and all its borrows. */
export function kill(owner: Holder, ending: Ending): void {
  // What was borrowed or viewed has outlived a scope; the owner itself is simply dropped.
  const own: Ending =
    ending.action === "leave scope"
      ? { action: "drop", site: ending.site, resource: ending.resource }
      : ending;
  const seen = own !== ending && !owner._loan.idle;
  owner._loan.end(seen ? ending : own);
  const { value } = owner._cell;
  owner._cell = hooks.observer ? new Cell(undefined, EMPTY.rules) : EMPTY;
  hooks.observer?.emptied(owner._cell, value);
  if (seen) owner._loan = endedLoan(owner._loan.name, own);
}

/** Passes the value to a new owner. */
export function move<H extends Handle>(owner: H): H {
  const next = passOn(owner, EMPTY) ?? moveInFull(owner);
  next._cell.epoch = epoch.now;
  return next;
}

/** Undoes the move that made `next`, unless that has died since. */
function moveBack(owner: Handle, next: Handle): void {
  if (owner._loan.ending && !next._loan.ending && !next._loan.blocker("mutable"))
    Object.assign(owner, move(next));
}

function moveInFull<H extends Handle>(owner: H): H {
  const { _cell: cell, _loan: loan } = owner;
  if (cell.rules.copy) return cell.rules.storage.clone(owner);
  expectMovable(owner, "move");
  kill(owner, { action: "move", site: here() });
  const next = rebuild(owner, cell, new Loan(loan.name));
  notify("move", cell, next._loan, loan.ending!.site);
  return next;
}

/** Ends an owner and hands its value back without dropping it. */
export function take<V>(owner: Handle<V>): V {
  const cell = owner._cell;
  const site = here();
  expectMovable(owner, "move");
  notify("take", cell, owner._loan, site);
  kill(owner, { action: "move", site });
  cell.lease?.end();
  return vacate(cell);
}

/** Announces the first owner of a value. */
export function born<H extends Handle>(owner: H): H {
  notify("own", owner._cell, owner._loan);
  return owner;
}

export const moveIn = <T>(value: T): T => (isOwner(value) ? move(value) : value);

/** Runs `write` on `values` with the owners among them moved, and moves those back if it throws. */
export function moving<T, R>(values: T[], write: (moved: T[]) => R): R {
  const moved = values.some(isOwner) ? values.map(moveIn) : values;
  try {
    return write(moved);
  } catch (error) {
    values.forEach((value, at) => isOwner(value) && moveBack(value, moved[at] as Handle));
    throw error;
  }
}
