// The lazy steps of a chain that have one source. Each drops what it takes and does not pass on.
import { runSteps } from "../core/steps.js";
import { readAhead } from "./consumers.js";
import { discard, needsDrop, Results, type Owners } from "./owners.js";
import { abort, alreadyRunning, DONE, type Done, type Source } from "./source.js";
import { Stop } from "./stop.js";

export type Callback<T, R> = (item: T, index: number) => R;

export interface Traits {
  /** It is one of the language's helpers, and cannot go on after an early stop. */
  readonly isHelper?: boolean;
  /** Its callback has state, and has to get the items from the front. */
  readonly isInOrder?: boolean;
  /** Every owner that its callback makes is the chain's, also of an item that has brought none. */
  readonly makesOwners?: boolean;
  /** Whether the item drops for which its callback has given `result`, as that has not taken it over. */
  readonly dropsFor?: (result: unknown) => boolean;
}

export const HELPER: Traits = { isHelper: true };

const enum State {
  Open,
  /** Its callback is running. */
  Busy,
  Closed,
}

export abstract class Adapter<T, U> implements Source<U> {
  declare owners: Owners;
  declare protected readonly source: Source<T>;
  declare protected readonly traits: Traits;
  declare protected state: State;
  /** What a callback gets with the next item. It counts from the front, so in reverse `step` is -1. */
  declare protected index: number;
  declare protected step: number;

  constructor(source: Source<T>, traits: Traits = {}) {
    this.owners = undefined;
    this.source = source;
    this.traits = traits;
    this.state = State.Open;
    this.index = 0;
    this.step = 1;
  }

  abstract next(): U | Done;

  check(): void {
    this.source.check();
  }

  stop(extent: Stop): boolean {
    if (this.state === State.Busy) throw alreadyRunning();
    const { isHelper } = this.traits;
    const hasClosed = this.stopSources(
      extent === Stop.Helpers && !isHelper ? Stop.Iterators : extent,
    );
    if (hasClosed || (isHelper && extent >= Stop.Helpers)) this.state = State.Closed;
    return hasClosed;
  }

  protected stopSources(extent: Stop): boolean {
    return this.source.stop(extent);
  }

  protected isOpen(): boolean {
    if (this.state === State.Busy) throw alreadyRunning();
    return this.state === State.Open;
  }

  /** The next item of the source, whose owners are then this adapter's. */
  protected pull(): T | Done {
    const item = this.isOpen() ? this.source.next() : DONE;
    this.owners = item === DONE ? undefined : this.source.owners;
    return item;
  }

  /** Gives the user's callback an item, and its index. */
  protected call<R>(callback: Callback<T, R>, item: T): R {
    const { index } = this;
    this.index += this.step;
    return this.run(callback, item, index);
  }

  /** Runs the user's code, which may not use this adapter. If it throws, the item drops and the chain ends. */
  protected run<A, R>(code: Callback<A, R>, argument: A, index: number): R {
    this.state = State.Busy;
    try {
      const result = code(argument, index);
      this.state = State.Open;
      return result;
    } catch (error) {
      this.fail(error, this.owners);
    }
  }

  /** Drops the item that was pulled last. */
  protected passOver(): void {
    if (!this.owners) return;
    try {
      discard(this.owners);
    } catch (error) {
      this.fail(error);
    }
  }

  protected fail(error: unknown, held?: Owners): never {
    this.state = State.Closed;
    abort(this, held, error);
  }

  /** Ends before its source has. */
  protected end(): Done {
    if (this.state === State.Closed) return DONE;
    this.state = State.Closed;
    this.stop(Stop.Helpers);
    return DONE;
  }

  /** What `make` builds on the source from its back, with each item keeping its index. */
  protected reverseWith<A extends Adapter<T, U>>(make: (source: Source<T>) => A): A | undefined {
    if (this.traits.isInOrder || !this.isOpen()) return undefined;
    let source = reverse(this.source);
    if (source.remaining?.() === undefined) source = readAhead(source);
    const reversed = make(source);
    reversed.index = this.index + this.step * (source.remaining!()! - 1);
    reversed.step = -this.step;
    return reversed;
  }
}

// `Mapped` and `Filtered` spell `pull` and `call` out. A call site that all adapters share is never
// inlined, which makes a chain three times as slow.

export class Mapped<T, U> extends Adapter<T, U> {
  declare private readonly map: Callback<T, U>;
  declare private results: Results | undefined;

  constructor(source: Source<T>, map: Callback<T, U>, traits?: Traits) {
    super(source, traits);
    this.map = map;
    this.results = undefined;
  }

  next(): U | Done {
    const { source, map, index } = this;
    const item = this.state === State.Open ? source.next() : this.pull();
    if (item === DONE) return DONE;
    this.owners = source.owners;
    if (this.owners || (typeof item === "object" && this.traits.makesOwners))
      return this.#mapOwners(item);
    this.index += this.step;
    this.state = State.Busy;
    try {
      const result = map(item, index);
      this.state = State.Open;
      return result;
    } catch (error) {
      this.fail(error);
    }
  }

  #mapOwners(item: T): U {
    this.results ??= new Results();
    this.results.expect(this.owners);
    const result = this.call(this.map, item);
    if (this.traits.dropsFor?.(result)) this.passOver();
    this.owners = this.results.ownersIn(result);
    return result;
  }

  remaining(): number | undefined {
    return this.isOpen() ? this.source.remaining?.() : 0;
  }

  reversed(): Source<U> | undefined {
    return this.reverseWith((source) => new Mapped(source, this.map, this.traits));
  }
}

export class Filtered<T> extends Adapter<T, T> {
  declare private readonly test: Callback<T, unknown>;

  constructor(source: Source<T>, test: Callback<T, unknown>, traits?: Traits) {
    super(source, traits);
    this.test = test;
  }

  next(): T | Done {
    const { source, test } = this;
    for (;;) {
      const item = this.state === State.Open ? source.next() : this.pull();
      if (item === DONE) return DONE;
      this.owners = source.owners;
      this.state = State.Busy;
      let passes;
      try {
        passes = test(item, this.index);
      } catch (error) {
        this.fail(error, this.owners);
      }
      this.state = State.Open;
      this.index += this.step;
      if (passes) return item;
      if (this.owners) this.passOver();
    }
  }

  reversed(): Source<T> | undefined {
    return this.reverseWith((source) => new Filtered(source, this.test, this.traits));
  }
}

export class Limited<T> extends Adapter<T, T> {
  constructor(
    source: Source<T>,
    private left: number,
  ) {
    super(source, HELPER);
  }

  next(): T | Done {
    if (!this.left) return this.end();
    const item = this.pull();
    this.left--;
    return item;
  }
}

export class TakenWhile<T> extends Adapter<T, T> {
  constructor(
    source: Source<T>,
    private readonly test: Callback<T, unknown>,
  ) {
    super(source);
  }

  next(): T | Done {
    const item = this.pull();
    if (item === DONE || this.call(this.test, item)) return item;
    this.passOver();
    return this.end();
  }
}

/** Stops `source`, and before that drops what is `held` of it, if that needs a drop. */
export function stopHolding(
  source: Source<unknown>,
  held: Owners,
  extent: Stop,
  commit?: () => unknown,
): boolean {
  let hasClosed = extent === Stop.All ? !!held : needsDrop(held);
  runSteps([
    () => hasClosed && discard(held, commit),
    () => (hasClosed = source.stop(extent) || hasClosed),
  ]);
  return hasClosed;
}

export class Peeked<T> extends Adapter<T, T> {
  /** The item that has been looked at, if one has. */
  #ahead: (T | Done)[] = [];

  peek(): T | Done {
    if (this.isOpen() && this.#ahead.length) this.check();
    else this.#ahead = [this.pull()];
    return this.#ahead[0];
  }

  next(): T | Done {
    const item = this.peek();
    this.#ahead.pop();
    return item;
  }

  protected override stopSources(extent: Stop): boolean {
    const held = this.#ahead.length ? this.owners : undefined;
    return stopHolding(this.source, held, extent, () => this.#ahead.pop());
  }
}

/** Turns its source round at its first step, as that may have to read all of it. */
export class Reversed<T> extends Adapter<T, T> {
  #back: Source<T> | undefined;

  next(): T | Done {
    if (!this.isOpen()) return DONE;
    const item = (this.#back ??= reverse(this.source)).next();
    this.owners = this.#back.owners;
    return item;
  }

  protected override stopSources(extent: Stop): boolean {
    return (this.#back ?? this.source).stop(extent);
  }

  remaining(): number | undefined {
    return this.isOpen() ? (this.#back ?? this.source).remaining?.() : 0;
  }

  reversed(): Source<T> | undefined {
    if (!this.isOpen()) return undefined;
    return this.#back ? reverse(this.#back) : this.source;
  }
}

export const reverse = <T>(source: Source<T>): Source<T> =>
  source.reversed?.() ?? readAhead(source).reversed();
