// Storing into a value. It always goes the same way: `admit` what comes in, and then `store` it.
import {
  behindBorrow,
  foreignOwner,
  guardIsHeld,
  ownerIsDead,
  storedAfterDrop,
} from "../errors/messages.js";
import type { Cell } from "../borrow/cell.js";
import { cloneValue } from "../borrow/clone.js";
import { ownersIn } from "../borrow/drop.js";
import { isForeignOwner, isInert, walk } from "../borrow/graph.js";
import { deathOf, Handle, isOwner } from "../borrow/handle.js";
import { expectMovable, move, moveBack } from "../borrow/move.js";
import { hooks } from "../borrow/observer.js";
import { discarded, planRemoval, type Edit } from "../borrow/removal.js";
import { runSteps } from "../borrow/steps.js";
import { staysBare } from "./kinds/bare.js";
import { lenderOf, stateOf, type Viewed } from "./state.js";
import { substitute } from "./untangle.js";

/**
 * Makes `values` fit to be stored in `cell`: free of views, and with each owner among them able to
 * move. Changes no data.
 */
export function admit<T>({ whole: cell }: Cell, values: T[]): T[] {
  if (values.length === 1 ? isInert(values[0]) : isInert(values)) return values;
  expectAllMovable(cell, values);
  hooks.observer?.stored(cell);
  const lenders: Viewed[] = [];
  walk(values, (node) => {
    const lender = lenderOf(node);
    if (!lender) cell.nested = expectAlive(node) || cell.nested;
    else if (!lender.shallow) lenders.push(lender);
    return !lender;
  });
  return lenders.length ? substitute(values, borrowed(cell, lenders)) : values;
}

function expectAllMovable(cell: Cell, values: unknown[]): void {
  const moving = new Set<Handle>();
  for (const value of values) {
    if (stateOf(value) || !isOwner(value) || value._cell.rules.copy) continue;
    expectMovable(value, "move");
    if (value._cell === cell) throw guardIsHeld("move", value._loan.name, true);
    if (moving.has(value)) throw ownerIsDead(value._loan.name, { action: "move", site: undefined });
    moving.add(value);
  }
}

/** Says whether `node` is an owner. Throws for one whose destructor could not run exactly once. */
function expectAlive(node: object): boolean {
  if (!(node instanceof Handle) && isForeignOwner(node)) throw foreignOwner();
  if (!isOwner(node)) return false;
  if (deathOf(node._loan) === "dropped") throw storedAfterDrop(node._loan.name, node._loan.ending!);
  return true;
}

/**
 * What is stored for each view. The data behind a shared one is cloned, or its new owner could change
 * and drop what is only lent for reading.
 */
function borrowed(cell: Cell, lenders: Viewed[]): Map<unknown, unknown> {
  for (const { loan, bare } of lenders) {
    if (discarded.has(bare)) walk(bare, (node) => !expectAlive(node));
    loan.read();
  }
  const shared = lenders.filter(({ loan }) => loan.shared);
  const clones = cloneValue(
    shared.map(({ bare }) => bare),
    (name, node) => {
      if (node && (staysBare(node) || stateOf(node))) return node;
      throw behindBorrow("move", name, shared[0].loan.extras?.site);
    },
  );
  const swaps = new Map<unknown, unknown>(shared.map(({ proxy }, at) => [proxy, clones[at]]));
  for (const { proxy, bare, cell: part } of lenders) {
    const home = part.whole;
    cell.nested ||= home.nested;
    if (swaps.has(proxy)) continue;
    swaps.set(proxy, bare);
    if (home === cell ? isOwner(bare) : home.nested) alias(ownersIn(bare), home, cell);
  }
  return swaps;
}

/** Notes that each of `owners` is about to stand in more than one place, which are in `homes`. */
export function alias(owners: unknown[], ...homes: Cell[]): void {
  for (const owner of owners) {
    if (!isOwner(owner) || owner._loan.ending) continue;
    const known = ((owner._cell.ties ??= {}).homes ??= new Set());
    for (const home of known) if (!home.value) known.delete(home);
    for (const home of homes) known.add(home.whole);
  }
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

/**
 * Makes an edit whose additions have been admitted: `write` gets them, moved in, and then the owners
 * drop that were removed. If anything refuses, nothing has changed.
 */
export function store<T, R>(cell: Cell, edit: Edit<T>, write: (added: T[]) => R): R {
  const drops = planRemoval(cell.whole, edit);
  const result = moving(edit.added, write);
  runSteps(drops);
  return result;
}
