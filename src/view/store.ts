import { guardIsHeld, ownerIsDead } from "../errors/messages.js";
import { isObject, type Cell } from "../borrow/cell.js";
import { ownersIn, planDrop } from "../borrow/drop.js";
import { copyGraph, eachChild, walk } from "../borrow/graph.js";
import { isOwner, type Handle } from "../borrow/handle.js";
import { expectMovable, move } from "../borrow/move.js";
import type { Step } from "../borrow/steps.js";
import { originals, stateOf, unwrap } from "./registry.js";

const isBorrowed = (node: object) => !!stateOf(node) || originals.has(node);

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
  let borrowed = false as boolean;
  walk(values, (node) => {
    const stop = isBorrowed(node);
    borrowed ||= stop;
    // A view of another value may bring owners along.
    cell.nested ||= stop ? stateOf(node)?.cell.nested !== false : isOwner(node);
    return !stop;
  });
  // Cleaning a copy leaves the caller's containers holding views, not bare data.
  return borrowed
    ? copyGraph(values, (node) => (isBorrowed(node) ? unwrap(node) : undefined))
    : values;
}

export const moveIn = <T>(value: T): T => (isOwner(value) ? move(value) : value);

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
  const kept = new Set<unknown>([container]);
  const rest = [incoming];
  if (!isOwner(old)) {
    rest.push(cell.value);
    eachChild(container, (child, key) => gone(key) || rest.push(child));
  }
  ownersIn(rest, kept);
  return planDrop(ownersIn(old, new Set(kept)), "drop", false, kept);
}
