import type { Cell, Holder } from "./cell.js";
import { ownersIn } from "./objects/walk.js";

export interface DropExtent {
  /** What lives on, and is not looked into. */
  readonly kept?: Set<unknown>;
  /** The value that the owners are leaving. */
  readonly from?: Cell;
}

/**
 * `owners` and the owners nested in them, in Rust's order: each before what it holds. The caller
 * handles an owner before its value is looked into.
 */
export function* inDropOrder(
  owners: Holder[],
  { kept = new Set(), from }: DropExtent,
  trial?: Map<unknown, number>,
): Generator<Holder> {
  const seen = new Set([...kept, ...owners, from]);
  const stack = [...owners].reverse();
  while (stack.length) {
    const owner = stack.pop()!;
    // An earlier destructor may have moved or dropped it.
    if (owner._loan.ending || kept.has(owner)) continue;
    // An owner in several values drops with the last of them, unless the user drops it directly.
    const isDirect = !from && owner === owners[0];
    if (!isDirect && owner._cell.containers?.stillHold(owner, seen)) {
      seen.delete(owner);
      continue;
    }
    const { _cell: cell } = owner;
    const { value, rules } = cell;
    seen.add(cell);
    yield owner;
    if (kept.has(owner) || rules.storage.isBare) continue;
    const nested = ownersIn(rules.leftToDrop ? rules.leftToDrop(value, trial) : value, seen);
    const { optional } = rules.storage;
    if (!optional) while (nested.length) stack.push(nested.pop()!);
    // One may have come in by a way that no view saw.
    else if (trial) for (const inner of nested) optional.expectOwner(cell, inner);
  }
}

/** Whether `test` is true of the cell of any owner that a drop of `owners` would reach. */
export function someInDrop(owners: Holder[], test: (cell: Cell) => unknown): boolean {
  for (const { _cell: cell } of inDropOrder(owners, {}, new Map())) if (test(cell)) return true;
  return false;
}
