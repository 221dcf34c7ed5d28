// Which owners are a chain's. A source says what each item has brought, and nothing is guessed.
import { epoch } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import { inDropOrder } from "../core/drop-order.js";
import { planDrop } from "../core/drop.js";
import type { Handle } from "../core/handle.js";
import { isObject } from "../core/objects/properties.js";
import { ownersIn } from "../core/objects/walk.js";
import { runSteps } from "../core/steps.js";

/** The owners that an item has brought. Most bring none, which is `undefined`. */
export type Owners = Handle[] | undefined;

export const someOrNone = (owners: Handle[]): Owners => (owners.length ? owners : undefined);

export const together = (lists: Owners[]): Owners =>
  someOrNone(lists.flatMap((list) => list ?? []));

/** Drops `owners`. `commit` runs first, once nothing can refuse that. */
export function discard(owners: Owners, commit?: () => unknown): void {
  const steps = owners && planDrop(owners);
  commit?.();
  if (steps) runSteps(steps);
}

/** Whether a drop of `owners` would do something: run a destructor, or give up a count. */
export function needsDrop(owners: Owners): boolean {
  for (const { _cell: cell } of inDropOrder(owners ?? [], {}, new Map()))
    if (cell.rules.leftToDrop || hasDestructor(cell)) return true;
  return false;
}

/**
 * Tells what a callback has made of an item from what it has only looked up. An owner in its result
 * is the chain's if it came with the item, or if the callback made it or moved it.
 */
export class Results {
  /** An object that stands in a second result is shared, and is not looked through again. */
  readonly #met = new WeakSet<object>();
  #since = 0;

  /** Comes before the callback gets an item that has brought `owners`. */
  expect(owners: Owners): void {
    this.#since = ++epoch.now;
    for (const { _cell: cell } of inDropOrder(owners ?? [], {}, new Map()))
      cell.epoch = this.#since;
  }

  ownersIn(result: unknown): Owners {
    if (!isObject(result)) return undefined;
    const isOurs = ({ _cell: cell, _loan: loan }: Handle) => loan.root && cell.epoch >= this.#since;
    return someOrNone(ownersIn(result, this.#met).filter(isOurs));
  }
}
