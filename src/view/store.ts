import { guardIsHeld, ownerIsDead } from "../errors/messages.js";
import { isObject, type Cell } from "../borrow/cell.js";
import { ownersIn, planDrop } from "../borrow/drop.js";
import { copyData, copyGraph, eachChild, walk } from "../borrow/graph.js";
import { isOwner, type Handle } from "../borrow/handle.js";
import { expectMovable, move } from "../borrow/move.js";
import type { Step } from "../borrow/steps.js";
import { originals, stateOf, unwrap } from "./registry.js";

const isBorrowed = (node: object) => !!stateOf(node) || originals.has(node);

/**
 * What is stored for a view. The data behind a shared one is copied, or its new owner could write to
 * what is only lent for reading.
 */
function detach(view: object): object {
  const bare = unwrap(view);
  return stateOf(view)?.loan.shared ? copyData(bare, (node) => node) : bare;
}

/**
 * Makes `values` fit to be stored in `cell`: free of views, and with each owner among them able to
 * move. Changes nothing, so call `moveIn` once the operation can no longer fail.
 */
export function admit<T>(cell: Cell, values: T[]): T[] {
  if (!values.some(isObject)) return values;
  const moving = new Set<Handle>();
  for (const value of values) {
    if (stateOf(value) || !isOwner(value) || value._cell.rules.copy) continue;
    expectMovable(value, "move");
    if (value._cell === cell) throw guardIsHeld("move", value._loan.name, true, undefined);
    if (moving.has(value)) throw ownerIsDead(value._loan.name, { action: "move", site: undefined });
    moving.add(value);
  }
  const borrowed = new Set<unknown>();
  walk(values, (node) => {
    if (isBorrowed(node)) borrowed.add(node);
    // A view of another value may bring owners along.
    cell.nested ||= borrowed.has(node) ? stateOf(node)?.cell.nested !== false : isOwner(node);
    return !borrowed.has(node);
  });
  return borrowed.size ? withoutViews(values, borrowed) : values;
}

/** Copies just the containers that lead to `views`. The caller's own keep theirs, and stay checked. */
function withoutViews<T>(root: T, views: Set<unknown>): T {
  const holders = new Map<unknown, object[]>();
  walk(root, (node) => {
    if (views.has(node)) return false;
    eachChild(node, (child) => holders.get(child)?.push(node) ?? holders.set(child, [node]));
    return true;
  });
  const affected = new Set(views);
  for (const node of affected) holders.get(node)?.forEach((holder) => affected.add(holder));
  return copyGraph(root, (node) =>
    views.has(node) ? detach(node) : affected.has(node) ? undefined : node,
  );
}

export const moveIn = <T>(value: T): T => (isOwner(value) ? move(value) : value);

/** Plans the drop of the owners in `removed`, apart from what `staying` leads to or `kept` holds. */
export function planDiscard(
  cell: Cell,
  removed: unknown,
  staying?: unknown,
  kept?: Set<unknown>,
): Iterable<Step> {
  if (!cell.nested) return [];
  ownersIn(staying, (kept ??= new Set()));
  return planDrop(ownersIn(removed, new Set(kept)), "drop", false, kept);
}

/**
 * Plans the drop of the owners that `container` loses with the entries whose key is `gone`.
 *
 * Unlike Rust's, JavaScript's data may be reached by several paths, so an owner inside an object
 * drops only if `incoming` and the rest of the value no longer lead to it.
 */
export function planOverwrite(
  cell: Cell,
  container: object,
  old: unknown,
  gone: (key: unknown) => boolean,
  incoming?: unknown,
): Iterable<Step> {
  if (!cell.nested || !ownersIn(old).length) return [];
  const rest = [incoming];
  if (!isOwner(old)) {
    rest.push(cell.value);
    eachChild(container, (child, key) => gone(key) || rest.push(child));
  }
  return planDiscard(cell, old, rest, new Set([container]));
}
