// The lazy steps of a chain that have a second source.
import { isOwner } from "../core/handle.js";
import { isObject, isView } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { runSteps } from "../core/steps.js";
import { Adapter, Reversed, type Callback, type Traits } from "./adapters.js";
import { Results, together } from "./owners.js";
import { DONE, Taken, type Done, type Source } from "./source.js";
import { Stop } from "./stop.js";

/** Stops each of `sources`, also if one throws. Says whether any has closed. */
function stopAll(sources: (Source<unknown> | undefined)[], extent: Stop): boolean {
  const closed: unknown[] = [];
  runSteps(sources.map((source) => () => closed.push(source?.stop(extent))));
  return closed.includes(true);
}

const advance = <T>(source: Source<T>) => source.next();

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

  protected override stopSources(extent: Stop): boolean {
    return stopAll([this.source, this.second], extent);
  }
}

export class Zipped<A, B> extends Joined<A, B, [A, B]> {
  next(): [A, B] | Done {
    const { second } = this;
    this.owners = undefined;
    try {
      const a = this.pull();
      const b = a === DONE ? DONE : second.next();
      if (b !== DONE) {
        if (second.owners) this.owners = together([this.owners, second.owners]);
        return [a as A, b];
      }
    } catch (error) {
      this.fail(error, this.owners);
    }
    this.passOver();
    return this.end();
  }
}

export class Chained<T> extends Joined<T, T, T> {
  #isFirstDone = false;

  next(): T | Done {
    try {
      const first = this.#isFirstDone ? DONE : this.pull();
      if (first !== DONE || !this.isOpen()) return first;
      this.#isFirstDone = true;
      const item = this.second.next();
      this.owners = this.second.owners;
      return item;
    } catch (error) {
      this.fail(error);
    }
  }

  remaining(): number | undefined {
    const sum = (this.source.remaining?.() ?? NaN) + (this.second.remaining?.() ?? NaN);
    return this.isOpen() && sum >= 0 ? sum : undefined;
  }

  reversed(): Source<T> | undefined {
    return this.isOpen()
      ? new Chained(new Reversed(this.second), new Reversed(this.source))
      : undefined;
  }
}

/** The items of each iterable that `expand` makes. `open` gives the source of such an iterable. */
export class Flattened<T, I extends object, U> extends Adapter<T, U> {
  #inner: Source<U> | undefined;
  readonly #results = new Results();
  /** Whether the inner source came of an item that had brought owners. */
  #isOwning = false;

  constructor(
    source: Source<T>,
    private readonly expand: Callback<T, I>,
    private readonly open: (items: I) => Source<U>,
    traits?: Traits,
  ) {
    super(source, traits);
  }

  next(): U | Done {
    while (this.isOpen()) {
      const item = this.#nextOfInner();
      if (item !== DONE) return item;
      this.#inner = undefined;
      const outer = this.pull();
      if (outer === DONE) break;
      this.#isOwning = !!this.owners;
      if (this.#isOwning) this.#results.expect(this.owners);
      this.#inner = this.call((...args) => this.#sourceOf(this.expand(...args)), outer);
    }
    return DONE;
  }

  #nextOfInner(): U | Done {
    const inner = this.#inner;
    if (!inner) return DONE;
    this.check();
    this.owners = undefined;
    const item = this.run(advance, inner, 0);
    this.owners = inner.owners ?? (this.#isOwning ? this.#results.ownersIn(item) : undefined);
    return item;
  }

  /** A list of the chain's own is taken apart, so that an early stop drops what is left of it. */
  #sourceOf(items: I): Source<U> {
    if (!this.#isOwning || !isObject(items) || isView(items)) return this.open(items);
    if (isOwner(items) && "intoIter" in items && this.#results.ownersIn(items))
      return this.open((items as unknown as { intoIter(): I }).intoIter());
    if (!/Array|Set|Map/.test(kindOf(items))) return this.open(items);
    const list = [...(items as Iterable<U>)];
    return new Taken(
      list,
      list.map((item) => this.#results.ownersIn(item)),
    );
  }

  protected override stopSources(extent: Stop): boolean {
    return stopAll([this.#inner, this.source], extent);
  }
}
