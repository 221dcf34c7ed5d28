// The lazy steps of a chain that have a second source.
import { isOwner } from "../core/handle.js";
import { isObject, isView } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { Adapter, Calling } from "./adapter.js";
import type { Callback } from "./callbacks.js";
import { discard, stop, type Part } from "./closing.js";
import { isPartOfUnseen, Results, together, UNSEEN, type Owners } from "./owners.js";
import { DONE, passOver, Taken, type Done, type Source } from "./source.js";

type End = "next" | "nextBack";

abstract class Joined<A, B, U> extends Adapter<A, U> {
  constructor(
    first: Source<A>,
    protected readonly second: Source<B>,
  ) {
    super(first);
  }

  override check(): void {
    super.check();
    this.second.check();
  }

  override sources(): Part[] {
    return [this.source, this.second];
  }
}

export class Zipped<A, B> extends Joined<A, B, [A, B]> {
  next(): [A, B] | Done {
    return this.#pair("next");
  }

  override nextBack(): [A, B] | Done {
    const [first, second] = [this.available()!, this.second.remaining()!];
    // A side of unknown length may have no end, so only the pairs are read.
    if (!Number.isFinite(first + second)) return super.nextBack();
    try {
      passOver(first > second ? this.source : this.second, Math.abs(first - second), "nextBack");
    } catch (error) {
      this.fail(error);
    }
    return this.#pair("nextBack");
  }

  override remaining(): number | undefined {
    const least = Math.min(this.available() ?? NaN, this.second.remaining() ?? NaN);
    return least >= 0 ? least : undefined;
  }

  #pair(end: End): [A, B] | Done {
    const { second } = this;
    this.owners = undefined;
    try {
      const a = end === "next" ? this.pull() : this.pullBack();
      const b = a === DONE ? DONE : second[end]();
      if (b !== DONE) {
        if (second.owners?.length) this.owners = together([this.owners, second.owners]);
        else this.owners ??= second.owners;
        return [a as A, b];
      }
    } catch (error) {
      this.fail(error, this.owners);
    }
    this.dropItem();
    return this.end();
  }
}

export class Chained<T> extends Joined<T, T, T> {
  /** The sides that may have items left. One that has run out is not asked again. */
  readonly #sides: Source<T>[] = [this.source, this.second];

  next(): T | Done {
    return this.#take("next");
  }

  override nextBack(): T | Done {
    return this.#take("nextBack");
  }

  override remaining(): number | undefined {
    if (!this.isOpen()) return 0;
    const sum = this.#sides.reduce((sum, side) => sum + (side.remaining() ?? NaN), 0);
    return sum >= 0 ? sum : undefined;
  }

  override advance(count: number): number {
    return this.#advance(count, this.#sides, "advance");
  }

  override advanceBack(count: number): number {
    return this.#advance(count, [...this.#sides].reverse(), "advanceBack");
  }

  override count(): number {
    return this.isOpen() ? this.#sides.reduce((count, side) => count + side.count(), 0) : 0;
  }

  /** As in Rust, the first side's last item drops only once the second is known to have one. */
  override last(): T | Done {
    let last: T | Done = DONE;
    this.owners = undefined;
    try {
      for (const side of this.isOpen() ? this.#sides : []) {
        const item = side.last();
        if (item === DONE) continue;
        const earlier = this.owners;
        [last, this.owners] = [item, side.owners];
        discard(this, earlier);
      }
    } catch (error) {
      this.fail(error, this.owners);
    }
    return last;
  }

  protected override readAhead(): void {
    for (const side of this.#sides) side.len();
  }

  #take(end: End): T | Done {
    const sides = this.#sides;
    try {
      while (this.isOpen()) {
        const side = sides.at(end === "next" ? 0 : -1)!;
        const item = side[end]();
        this.owners = side.owners;
        if (item !== DONE || sides.length === 1) return item;
        this.#leave(side);
      }
    } catch (error) {
      this.fail(error);
    }
    return DONE;
  }

  #advance(count: number, [side, other]: Source<T>[], advance: "advance" | "advanceBack"): number {
    if (!this.isOpen()) return 0;
    const passed = side[advance](count);
    if (passed === count || !other) return passed;
    this.#leave(side);
    return passed + other[advance](count - passed);
  }

  /** As in Rust, a side drops once it has run out. */
  #leave(side: Source<T>): void {
    this.#sides.splice(this.#sides.indexOf(side), 1);
    stop(side);
  }
}

/** One of the iterables that is being flattened. */
interface Inner<U> {
  readonly source: Source<U>;
  /** Set if it came of an item that had brought owners, to tell which of its items do. */
  readonly results: Results | undefined;
}

/** The items of each iterable that the callback makes. `open` gives the source of such an iterable. */
export class Flattened<T, I extends object, U> extends Calling<T, I, U> {
  /** The iterable that is open at each end. */
  readonly #inner: Partial<Record<End, Inner<U>>> = { next: undefined, nextBack: undefined };
  readonly #results = { next: new Results(), nextBack: new Results() };
  #isDrained = false;

  constructor(
    source: Source<T>,
    expand: Callback<T, I>,
    private readonly open: (items: I) => Source<U>,
  ) {
    super(source, expand);
  }

  next(): U | Done {
    return this.#take("next", "nextBack");
  }

  override nextBack(): U | Done {
    return this.#take("nextBack", "next");
  }

  /** In the order of their items. Rust has the outer one first. */
  override sources(): Part[] {
    const { next, nextBack } = this.#inner;
    return [next?.source, this.source, nextBack?.source].filter((part) => !!part);
  }

  /** Takes from the iterable at its own end, then from new ones, and last from that at the other. */
  #take(end: End, other: End): U | Done {
    while (this.isOpen()) {
      const item = this.#takeInner(end, end);
      if (item !== DONE) return item;
      if (!this.#openNext(end)) return this.#takeInner(other, end);
    }
    return DONE;
  }

  #takeInner(side: End, end: End): U | Done {
    const inner = this.#inner[side];
    if (!inner) return DONE;
    this.owners = undefined;
    const take = (source: Source<U>) => {
      this.check();
      return source[end]();
    };
    const item = this.run(take, inner.source, 0);
    if (item === DONE) this.#inner[side] = undefined;
    else this.owners = inner.source.owners ?? inner.results?.ownersIn(item);
    return item;
  }

  #openNext(end: End): boolean {
    let item: T | Done = DONE;
    try {
      if (!this.#isDrained) item = end === "next" ? this.pull() : this.pullBack();
    } catch (error) {
      this.fail(error);
    }
    this.#isDrained = item === DONE;
    if (item === DONE) return false;
    const { owners } = this;
    const results = owners?.length ? this.#results[end] : undefined;
    results?.expect(owners);
    const expand = (given: T, index: number) => {
      const items = this.callback(given, index);
      return this.#takeApart(items, given, owners, results) ?? this.open(items);
    };
    const source = this.run(expand, item, end === "next" ? this.index++ : this.backIndex());
    this.#inner[end] = { source, results };
    return true;
  }

  /** A list of the chain's own gives its items up, so that an early stop drops what is left of it. */
  #takeApart(items: I, item: T, owners: Owners, results?: Results): Source<U> | undefined {
    if (!owners || !isObject(items) || isView(items)) return undefined;
    if (owners === UNSEEN && !isPartOfUnseen(item, items)) return undefined;
    if (isOwner(items) && "intoIter" in items) {
      const isOurs = results ? results.ownersIn(items) : items._loan.root;
      return isOurs ? this.open((items as unknown as { intoIter(): I }).intoIter()) : undefined;
    }
    if (!/Array|Set|Map/.test(kindOf(items))) return undefined;
    const list = [...(items as Iterable<U>)];
    return new Taken(list, results ? list.map((each) => results.ownersIn(each)) : "unseen");
  }
}
