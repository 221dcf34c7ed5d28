// Storing into a value. It always goes the same way: `admit` what comes in, and then `store` it.
import {
  behindBorrow,
  foreignOwner,
  guardIsHeld,
  ownerIsDead,
  storedAfterDrop,
} from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import { deathOf, Handle, isOwner } from "../core/handle.js";
import { expectMovable, moving } from "../core/move.js";
import { isInert } from "../core/objects/inert.js";
import { isForeignOwner } from "../core/objects/shapes.js";
import { ownersIn, walk } from "../core/objects/walk.js";
import { hooks } from "../core/observer.js";
import { runSteps } from "../core/steps.js";
import { substitute } from "../view/arguments.js";
import { staysBare } from "../view/bare.js";
import { lenderOf, stateOf, type Viewed } from "../view/state.js";
import { cloneValue } from "./clone.js";
import { alias } from "./nested/containers.js";
import { discarded, planRemoval, type Edit } from "./nested/removal.js";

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
    if (value._cell === cell) throw guardIsHeld("move", value._loan.name, "mutable");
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
  const shared = lenders.filter(({ loan }) => loan.readOnlyBy);
  const clones = cloneValue(
    shared.map(({ bare }) => bare),
    (name, node) => {
      if (node && (staysBare(node) || stateOf(node))) return node;
      throw behindBorrow("move", name, shared[0].loan.attached?.site);
    },
  );
  const swaps = new Map<unknown, unknown>(shared.map(({ proxy }, at) => [proxy, clones[at]]));
  for (const { proxy, bare, cell: part } of lenders) {
    const source = part.whole;
    cell.nested ||= source.nested;
    if (swaps.has(proxy)) continue;
    swaps.set(proxy, bare);
    if (source === cell ? isOwner(bare) : source.nested) alias(ownersIn(bare), source, cell);
  }
  return swaps;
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
