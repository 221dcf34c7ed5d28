// Which owners are a chain's. A source says what each item has brought, and nothing is guessed.
import { epoch, type Cell } from "../core/cell.js";
import { canDropNow, hasDestructor } from "../core/destructor.js";
import { someInDrop } from "../core/drop-order.js";
import { isOwner, type Handle } from "../core/handle.js";
import { isObject } from "../core/objects/properties.js";
import { contains, ownersIn } from "../core/objects/walk.js";

/** The owners that an item has brought. Most bring none, which is `undefined`. */
export type Owners = Handle[] | undefined;

/**
 * What an item of a vector with `views: "debug"` brings. It is the chain's, but nothing in it needs a
 * drop, and bare data is not looked through.
 */
export const UNSEEN: Owners = [];

export const someOrNone = (owners: Handle[]): Owners => (owners.length ? owners : undefined);

export const together = (lists: Owners[]): Owners =>
  someOrNone(lists.flatMap((list) => list ?? []));

/** Whether a drop of `owners` would do something: run a destructor, or give up a count. */
export const needsDrop = (owners: Owners): boolean =>
  !!owners && someInDrop(owners, (cell) => !!cell.rules.leftToDrop || hasDestructor(cell));

export const needsAsyncDrop = (owners: Handle[]): boolean =>
  someInDrop(owners, (cell) => !canDropNow(cell));

/** Whether a callback's `result` is the chain's because an `item` that brought `UNSEEN` is. */
export const isPartOfUnseen = (item: unknown, result: unknown): boolean =>
  result === item || (isOwner(result) && contains(item, result));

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
    someInDrop(owners ?? [], (cell: Cell) => void (cell.epoch = this.#since));
  }

  ownersIn(result: unknown): Owners {
    if (!isObject(result)) return undefined;
    const isOurs = ({ _cell: cell, _loan: loan }: Handle) => loan.root && cell.epoch >= this.#since;
    return someOrNone(ownersIn(result, this.#met).filter(isOurs));
  }
}
