import type { Cell, Holder } from "./cell.js";
import { isLeaf, ownersIn } from "./objects/walk.js";

export interface DropExtent {
  /** What lives on, and is not looked into. */
  readonly kept?: Set<unknown>;
  /** The value that the owners are leaving. */
  readonly from?: Cell;
}

/**
 * Gives `owners` and the owners nested in them, in Rust's order: each before what it holds. The caller
 * handles an owner before its value is looked into. In a trial nothing changes.
 */
export class DropOrder {
  declare private readonly owners: Holder[];
  declare private readonly extent: DropExtent;
  declare private readonly isTrial: boolean;
  /** The owners that are yet to come, the next one last. */
  declare private readonly stack: Holder[];
  // The owner that was given last, with the cell and the value that it had then.
  declare private owner: Holder | undefined;
  declare private cell: Cell | undefined;
  declare private value: unknown;
  /** The cells of the owners that have been given. */
  declare private readonly dying: Cell[];
  // Most drops need neither of these: the objects that have been met, and the counts of a trial.
  declare private met: Set<unknown> | undefined;
  declare private counts: Map<unknown, number> | undefined;

  constructor(owners: Holder[], extent: DropExtent, run: "trial" | "real") {
    this.owners = owners;
    this.extent = extent;
    this.isTrial = run === "trial";
    this.stack = owners.slice().reverse();
    this.dying = [];
    this.owner = this.cell = this.value = this.met = this.counts = undefined;
  }

  next(): Holder | undefined {
    const { stack, extent } = this;
    if (this.owner && !extent.kept?.has(this.owner)) this.lookInto(this.cell!, this.value);
    while (stack.length) {
      const owner = stack.pop()!;
      // An earlier destructor may have moved or dropped it.
      if (owner._loan.ending || extent.kept?.has(owner) || this.isHeldElsewhere(owner)) continue;
      this.cell = owner._cell;
      this.value = this.cell.value;
      this.dying.push(this.cell);
      this.owner = owner;
      return owner;
    }
    this.owner = undefined;
    return undefined;
  }

  /** An owner in several values drops with the last of them, unless the user drops it directly. */
  private isHeldElsewhere(owner: Holder): boolean {
    const { containers } = owner._cell;
    if (!containers || (!this.extent.from && owner === this.owners[0])) return false;
    const seen = this.seen();
    for (const cell of this.dying.splice(0)) seen.add(cell);
    const isHeld = containers.stillHold(owner, seen);
    if (isHeld) seen.delete(owner);
    return isHeld;
  }

  private lookInto(cell: Cell, value: unknown): void {
    const { leftToDrop, storage } = cell.rules;
    if (storage.isBare) return;
    if (leftToDrop)
      value = leftToDrop(value, this.isTrial ? (this.counts ??= new Map()) : undefined);
    if (isLeaf(value)) return;
    const nested = ownersIn(value, this.seen());
    if (!storage.optional) while (nested.length) this.stack.push(nested.pop()!);
    // One may have come in by a way that no view saw.
    else if (this.isTrial) for (const inner of nested) storage.optional.expectOwner(cell, inner);
  }

  private seen(): Set<unknown> {
    if (this.met) return this.met;
    const { kept, from } = this.extent;
    this.met = kept ? new Set(kept) : new Set();
    for (const owner of this.owners) this.met.add(owner);
    return from ? this.met.add(from) : this.met;
  }
}

/** Whether `test` is true of the cell of any owner that a drop of `owners` would reach. */
export function someInDrop(owners: Holder[], test: (cell: Cell) => unknown): boolean {
  const order = new DropOrder(owners, {}, "trial");
  for (let owner = order.next(); owner; owner = order.next()) if (test(owner._cell)) return true;
  return false;
}
