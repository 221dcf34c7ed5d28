// Storing into a value. It always goes the same way: `admit` what comes in, and then `store` it.
import {
  behindBorrow,
  foreignOwner,
  guardIsHeld,
  ownerIsDead,
  storedAfterDrop,
} from "../errors/messages.js";
import { wouldAlias } from "../errors/optional-views.js";
import type { Cell } from "../core/cell.js";
import { deathOf, Handle, isOwner } from "../core/handle.js";
import { expectMovable, moving } from "../core/move.js";
import { isInert } from "../core/objects/inert.js";
import { isForeignOwner, kindOf } from "../core/objects/shapes.js";
import { ownersIn, walk } from "../core/objects/walk.js";
import { hooks } from "../core/observer.js";
import { runSteps } from "../core/steps.js";
import { staysBare } from "../view/bare.js";
import { swapInPlace } from "../view/replace.js";
import { lenderOf, stateOf, type Viewed } from "../view/state.js";
import { cloneValue } from "./clone.js";
import { alias } from "./nested/containers.js";
import { discarded, planRemoval, type Edit } from "./nested/removal.js";

/** Whether `value` has nothing to move or to take out, as far as `cell` looks. */
export const isStoredAsIs = ({ rules }: Cell, value: unknown): boolean =>
  rules.storage.isBare ? !isOwner(value) : isInert(value);

/**
 * Makes `values` fit to be stored in `cell`: free of views, and with each owner among them able to
 * move.
 */
export function admit<T>({ whole: cell }: Cell, values: T[]): T[] {
  const { isBare, optional } = cell.rules.storage;
  if (!isBare && isInert(values.length === 1 ? values[0] : values)) return values;
  expectAllMovable(cell, values);
  if (isBare) return values;
  hooks.observer?.stored(cell);
  const lenders: Viewed[] = [];
  const containers: object[] = [];
  const enter = (node: object) => {
    const lender = lenderOf(node);
    if (lender) {
      if (!lender.shallow) lenders.push(lender);
      return false;
    }
    if (expectAlive(node)) {
      if (optional) optional.expectOwner(cell, node as Handle);
      else cell.nested = true;
      return false;
    }
    if (node !== values) containers.push(node);
    return true;
  };
  walk(values.length === 1 ? values[0] : values, enter);
  if (!lenders.length) return values;
  const swaps = borrowed(cell, lenders);
  // The caller may go on to search its list for a view, or to fill its record in. With optional views
  // there is no choice: bare data would store the list itself.
  swapInPlace(containers, swaps, optional ? undefined : (node) => kindOf(node) !== "Object");
  return values.map((value) => (swaps.get(value) ?? value) as T);
}

function expectAllMovable(cell: Cell, values: unknown[]): void {
  const moving = values.length > 1 ? new Set<Handle>() : undefined;
  for (const value of values) {
    if (!isOwner(value) || stateOf(value) || value._cell.rules.copy) continue;
    expectMovable(value, "move");
    if (value._cell === cell) throw guardIsHeld("move", value._loan.name, "mutable");
    if (moving?.has(value))
      throw ownerIsDead(value._loan.name, { action: "move", site: undefined });
    moving?.add(value);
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
  for (const lender of lenders) {
    const { loan, bare } = lender;
    if (discarded.has(bare)) walk(bare, (node) => !expectAlive(node));
    loan.read();
    if (needsViews(cell, lender)) throw wouldAlias(loan.name, loan.attached?.site);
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
    cell.nested ||= source.nested && !cell.rules.storage.optional;
    if (swaps.has(proxy)) continue;
    swaps.set(proxy, bare);
    if (source === cell ? isOwner(bare) : source.nested) alias(ownersIn(bare), source, cell);
  }
  return swaps;
}

/** Whether storing a view in `cell` would give another result where `views: "debug"` gives none. */
function needsViews(cell: Cell, { cell: source, loan, bare }: Viewed): boolean {
  const [from, to] = [source, cell].map(({ rules }) => !!rules.storage.optional);
  return from ? !!loan.readOnlyBy || (!to && ownersIn(bare).length > 0) : to;
}

/** As `moving`, for a store by way of a view. Bare data moves nothing, so nor does an optional view. */
export const movingThrough = <T, R>(cell: Cell, values: T[], write: (moved: T[]) => R): R =>
  cell.rules.storage.optional ? write(values) : moving(values, write);

/**
 * Makes an edit whose additions have been admitted: `write` gets them, moved in, and then the owners
 * drop that were removed. If anything refuses, nothing has changed.
 */
export function store<T, R>(cell: Cell, edit: Edit<T>, write: (added: T[]) => R): R {
  const drops = planRemoval(cell.whole, edit);
  const result = edit.isByHandle
    ? moving(edit.added, write)
    : movingThrough(cell, edit.added, write);
  runSteps(drops);
  return result;
}
