// The steps of a chain that copy its items.
import { isObject } from "../core/objects/properties.js";
import { ownersIn, walk } from "../core/objects/walk.js";

import { substitute } from "../view/replace.js";
import { lenderOf, stateOf, unwrap } from "../view/state.js";
import { cloneValue } from "../data/clone.js";
import { Adapter, stopHolding } from "./adapters.js";
import { someOrNone, together, type Owners } from "./owners.js";
import { DONE, type Done } from "./source.js";
import type { Stop } from "./stop.js";

/** A clone of `item`, with the data behind each view in it. */
export function cloneBorrowed<T>(item: T): T {
  if (!isObject(item)) return item;
  const behind = new Map<unknown, unknown>();
  walk(item, (node) => {
    if (lenderOf(node) && !stateOf(node)?.shallow) behind.set(node, unwrap(node));
    return !behind.has(node);
  });
  return cloneValue(behind.size ? substitute(item, behind) : item);
}

/** Remembers the items of its first round. One that has brought owners stays, and a clone is given. */
export class Cycled<T> extends Adapter<T, T> {
  readonly #items: T[] = [];
  readonly #brought: Owners[] = [];
  /** Where it is in a later round. */
  #at: number | undefined;

  next(): T | Done {
    if (!this.isOpen()) return DONE;
    if (this.#at === undefined) {
      const item = this.pull();
      if (item !== DONE) return this.#give(this.#remember(item));
      this.#at = 0;
    }
    this.check();
    return this.#items.length ? this.#give(this.#at++ % this.#items.length) : DONE;
  }

  #remember(item: T): number {
    this.#brought.push(this.owners);
    return this.#items.push(item) - 1;
  }

  #give(at: number): T {
    this.owners = undefined;
    if (!this.#brought[at]) return this.#items[at];
    const clone = this.run(cloneBorrowed, this.#items[at], at);
    this.owners = someOrNone(ownersIn(clone));
    return clone;
  }

  protected override stopSources(extent: Stop): boolean {
    return stopHolding(this.source, together(this.#brought), extent);
  }
}
