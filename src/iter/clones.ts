// The steps of a chain that copy its items.
import { hasNoEnd } from "../errors/iterators.js";
import { isObject } from "../core/objects/properties.js";
import { ownersIn, walk } from "../core/objects/walk.js";
import { swapInPlace, type Swaps } from "../view/replace.js";
import { lenderOf, stateOf, unwrap } from "../view/state.js";
import { cloneValue } from "../data/clone.js";
import { Adapter } from "./adapter.js";
import { Mapped } from "./adapters.js";
import { needsDrop, someOrNone, together, type Owners } from "./owners.js";
import { DONE, type Done, type Source } from "./source.js";

/** A clone of `item`, with the data behind each view in it. */
function cloneBorrowed<T>(item: T): T {
  if (!isObject(item)) return item;
  const behind: Swaps = new Map();
  const containers: object[] = [];
  walk(item, (node) => {
    if (!lenderOf(node)) return containers.push(node) > 0;
    if (!stateOf(node)?.shallow) behind.set(node, unwrap(node));
    return false;
  });
  if (behind.size) swapInPlace(containers, behind, () => true);
  return cloneValue((behind.get(item) ?? item) as T);
}

/** Each owner in a clone is the chain's, and the item that was cloned drops. */
export class Cloned<T> extends Mapped<T, T> {
  constructor(source: Source<T>) {
    super(source, cloneBorrowed);
  }

  override next(): T | Done {
    const item = this.pull();
    return item === DONE ? DONE : this.map(item, 0);
  }

  protected override map(item: T, index: number): T {
    return typeof item === "object" ? this.mapOwners(item, index) : item;
  }

  protected override takesOver(): boolean {
    return false;
  }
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
    if (!this.#brought[at]?.length) return this.#items[at];
    const clone = this.run(cloneBorrowed, this.#items[at], at);
    this.owners = someOrNone(ownersIn(clone));
    return clone;
  }

  protected override readAhead(): never {
    throw hasNoEnd("a cycle");
  }

  override needsClosing(isLast: boolean): boolean {
    const held = together(this.#brought);
    return super.needsClosing(isLast) || (isLast ? !!held : needsDrop(held));
  }

  override close(): Owners {
    super.close();
    return together(this.#brought.splice(0));
  }
}
