// An idle loan is one that only its handle refers to. While nothing observes, such a loan is reused,
// which makes a move or a guard several times as fast. The handle that had it gets one that has ended.
import type { Mode } from "../errors/messages.js";
import type { Cell } from "./cell.js";
import { rebuild, type Handle } from "./handle.js";
import * as Flag from "./flags.js";
import { endedLoan, type Loan } from "./loan.js";
import { isObserved } from "./observer.js";

/** The loan of a new guard of `root`, if the spare one will do. */
export function reuseGuard(cell: Cell, root: Loan, mode: Mode): Loan | undefined {
  const { spare } = cell;
  if (spare === undefined || isObserved() || !root.idle) return undefined;
  const mutable = mode === "mutable";
  cell.spare = undefined;
  spare.flags = mutable ? Flag.Guard : Flag.Guard | Flag.Shared;
  spare.parent = root;
  root.flags = mutable ? Flag.Root | Flag.LentMut : Flag.Root | Flag.LentShared;
  root.first = spare;
  root.held = 1;
  return spare;
}

/** Releases `guard` and keeps its loan as the spare one, if it is idle and its root's only loan. */
export function shelveGuard(guard: Handle): boolean {
  const { _cell: cell, _loan: loan } = guard;
  if (!loan.idle || loan.next !== undefined || loan.previous !== undefined || isObserved())
    return false;
  const root = loan.parent!;
  root.flags &= ~Flag.Lent;
  root.first = undefined;
  root.held = 0;
  cell.spare = loan;
  guard._loan = cell.released ?? firstReleased(cell, loan);
  if (root.attached !== undefined) root.attached.queue?.wake();
  return true;
}

/** The move of `owner`, with its loan going along, if that is idle. Leaves it the cell `empty`. */
export function passOn<H extends Handle>(owner: H, empty: Cell): H | undefined {
  const { _cell: cell, _loan: loan } = owner;
  if (!loan.idle || isObserved()) return undefined;
  const ended = cell.moved ?? firstMoved(cell, loan);
  if (ended === undefined) return undefined;
  owner._cell = empty;
  owner._loan = ended;
  return rebuild(owner, cell, loan);
}

// These run once for a cell. They stand apart, so that the others are small enough to be inlined.

const firstReleased = (cell: Cell, { name }: Loan): Loan =>
  (cell.released = endedLoan(name, { action: "release", site: undefined }, 0));

const firstMoved = (cell: Cell, { name }: Loan): Loan | undefined =>
  cell.rules.copy ? undefined : (cell.moved = endedLoan(name, { action: "move", site: undefined }));
