// Where the items of an `Iter` come from: one sequence with two ends. Sources and adapters are written
// against this, and only `Iter` speaks JavaScript's protocol, which costs an object for each item.
import type { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { abort, discard, type Part } from "./closing.js";
import { needsDrop, together, UNSEEN, type Owners } from "./owners.js";

/** What `next` gives at the end. An item may be `undefined`. */
export const DONE: unique symbol = Symbol("done");
export type Done = typeof DONE;

/** As with Rust's `Iterator`, only `next` has to be written. The rest is there to be done better. */
export abstract class Source<T> implements Part {
  /** The owners that came with the last item. They are the chain's to drop, unless it hands that out. */
  declare owners: Owners;
  declare isAwaited: boolean;
  declare overdue: Handle[] | undefined;

  constructor() {
    this.owners = this.overdue = undefined;
    this.isAwaited = false;
  }

  abstract next(): T | Done;

  /** A source with no back end gets one by reading all that is left. */
  nextBack(): T | Done {
    this.readAhead();
    return this.nextBack();
  }

  /** Throws if the borrow behind it has ended. */
  check(): void {}

  /** How many items are left, if it can tell without running a callback. */
  remaining(): number | undefined {
    return undefined;
  }

  /** How many items are left, even if they must be read to tell. */
  len(): number {
    if (this.remaining() === undefined) this.readAhead();
    return this.remaining()!;
  }

  /** Drops up to `count` items from the front, and gives how many there were. */
  advance(count: number): number {
    return passOver(this, count, "next");
  }

  advanceBack(count: number): number {
    return passOver(this, count, "nextBack");
  }

  /** Drops all the items, and gives how many there were. */
  count(): number {
    return passOver(this, Infinity, "next");
  }

  /** Takes all the items, and drops all but the last. */
  last(): T | Done {
    let last: T | Done = DONE;
    let held: Owners;
    try {
      for (let item = this.next(); item !== DONE; item = this.next()) {
        const earlier = held;
        last = item;
        held = this.owners;
        discard(this, earlier);
      }
    } catch (error) {
      abort(this, held, error);
    }
    this.owners = held;
    return last;
  }

  sources(): Part[] {
    return [];
  }

  needsClosing(_isLast: boolean): boolean {
    return false;
  }

  close(): Owners {
    return undefined;
  }

  /**
   * Reads all that is left, and gives it from memory from then on. This very object changes, so that
   * every iterator which is built on it still sees the one sequence.
   */
  protected readAhead(): void {
    const { items, brought } = gather(this);
    const rest = new Taken(items, brought.length ? brought : undefined);
    const sources = [...this.sources(), rest];
    const giving = (take: () => T | Done) => () => {
      this.check();
      const item = take();
      this.owners = rest.owners;
      return item;
    };
    Object.assign(this, {
      next: giving(() => rest.next()),
      nextBack: giving(() => rest.nextBack()),
      last: () => Source.prototype.last.call(this) as T | Done,
      remaining: () => rest.remaining(),
      advance: (count: number) => passOver(this, count, "next"),
      advanceBack: (count: number) => passOver(this, count, "nextBack"),
      sources: () => sources,
    });
  }
}

/** Drops up to `count` items one by one, and gives how many there were. */
export function passOver(
  source: Source<unknown>,
  count: number,
  take: "next" | "nextBack",
): number {
  let passed = 0;
  try {
    for (; passed < count && source[take]() !== DONE; passed++) discard(source, source.owners);
  } catch (error) {
    abort(source, undefined, error);
  }
  return passed;
}

/** All the items, and under the same index the owners of each that has any. */
export function gather<T>(source: Source<T>): { items: T[]; brought: Owners[] } {
  const items: T[] = [];
  const brought: Owners[] = [];
  try {
    for (let item = source.next(); item !== DONE; item = source.next()) {
      if (source.owners) brought[items.length] = source.owners;
      items.push(item);
    }
  } catch (error) {
    abort(source, together(brought), error);
  }
  return { items, brought };
}

/** A source whose items have the indices from `start` up to `end`, and so can be passed over at once. */
export abstract class Indexed<T> extends Source<T> {
  declare protected start: number;
  declare protected end: number;

  constructor(start: number, end: number) {
    super();
    this.start = start;
    this.end = end;
  }

  protected abstract at(index: number): T;

  next(): T | Done {
    this.check();
    return this.start < this.end ? this.at(this.start++) : DONE;
  }

  override nextBack(): T | Done {
    this.check();
    return this.start < this.end ? this.at(--this.end) : DONE;
  }

  override remaining(): number {
    return Number(this.end - this.start);
  }

  override advance(count: number): number {
    this.check();
    const passed = this.upTo(count);
    this.start += passed;
    return Number(passed);
  }

  override advanceBack(count: number): number {
    this.check();
    const passed = this.upTo(count);
    this.end -= passed;
    return Number(passed);
  }

  /** `count`, or as many as are left, in the type of the indices. Those of a range may be bigints. */
  protected upTo(count: number): number {
    return Math.min(count, this.end - this.start);
  }

  override count(): number {
    return this.advance(Infinity);
  }

  override last(): T | Done {
    this.advance(Math.max(this.remaining() - 1, 0));
    return this.next();
  }
}

/** Items that have been taken out of a vector, or read ahead from another source. */
export class Taken<T> extends Indexed<T> {
  /** Set once the rest is known to need no drop, so that no later stop has to look again. */
  #canGoOn = false;

  /**
   * `brought` has the owners of each item, if any item has some, or is `"unseen"`. With `drained`, it
   * holds the vector that the items have left.
   */
  constructor(
    private readonly items: (T | undefined)[],
    private readonly brought: Owners[] | "unseen" | undefined,
    private readonly drained?: Loan,
  ) {
    super(0, items.length);
  }

  protected at(index: number): T {
    const { items, brought } = this;
    const item = items[index] as T;
    this.owners = undefined;
    if (typeof item !== "object") return item;
    // What has been given is not kept alive.
    items[index] = undefined;
    if (brought === "unseen") this.owners = UNSEEN;
    else if (brought) [this.owners, brought[index]] = [brought[index], undefined];
    return item;
  }

  override check(): void {
    this.drained?.check();
  }

  override advance(count: number): number {
    const { start } = this;
    const passed = super.advance(count);
    discard(this, this.#takeOut(start, this.start));
    return passed;
  }

  /** Rust's `IntoIter` drops what it passes over from the front even so, and its `Drain` does not. */
  override advanceBack(count: number): number {
    if (this.drained && Array.isArray(this.brought)) return passOver(this, count, "nextBack");
    const { end } = this;
    const passed = super.advanceBack(count);
    discard(this, this.#takeOut(this.end, end));
    return passed;
  }

  override needsClosing(isLast: boolean): boolean {
    if (isLast) return true;
    this.#canGoOn ||= !needsDrop(this.#ownersIn(this.start, this.end));
    return !this.#canGoOn;
  }

  override close(): Owners {
    const { start, end } = this;
    this.start = end;
    return this.#takeOut(start, end);
  }

  #ownersIn(start: number, end: number): Owners {
    return Array.isArray(this.brought) ? together(this.brought.slice(start, end)) : undefined;
  }

  #takeOut(start: number, end: number): Owners {
    const owners = this.#ownersIn(start, end);
    this.items.fill(undefined, start, end);
    if (Array.isArray(this.brought)) this.brought.fill(undefined, start, end);
    return owners;
  }
}
