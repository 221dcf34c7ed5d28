// The lazy steps of a chain. Each drops what it takes from its source and does not pass on.
import { runSteps } from "../core/steps.js";
import { gather } from "./consumers.js";
import { abort, discard, DONE, Taken, type Done, type Source } from "./source.js";

export type Callback<T, R> = (item: T, index: number) => R;

abstract class Adapter<T, U> implements Source<U> {
  declare readonly ownsItems: boolean;
  declare protected readonly source: Source<T>;
  declare protected isClosed: boolean;
  /** How many items a callback has been given. */
  declare protected index: number;

  constructor(source: Source<T>, ownsItems = source.ownsItems) {
    this.ownsItems = ownsItems;
    this.source = source;
    this.isClosed = false;
    this.index = 0;
  }

  abstract next(): U | Done;

  check(): void {
    this.source.check();
  }

  close(): void {
    this.isClosed = true;
    this.source.close();
  }

  protected pull(): T | Done {
    return this.isClosed ? DONE : this.source.next();
  }

  protected stop(): Done {
    this.close();
    return DONE;
  }

  protected fail(item: T, error: unknown): never {
    abort(this, item, error);
  }
}

/** The source from its back, unless `callback` counts the items, which it does from the front. */
const reversedFor = <T>(source: Source<T>, callback: Callback<never, unknown>) =>
  callback.length < 2 ? source.reversed?.() : undefined;

export class Mapped<T, U> extends Adapter<T, U> {
  declare private readonly map: Callback<T, U>;

  constructor(
    source: Source<T>,
    map: Callback<T, U>,
    { ownsItems }: { ownsItems: boolean } = source,
  ) {
    super(source, ownsItems);
    this.map = map;
  }

  next(): U | Done {
    const { map } = this;
    const item = this.isClosed ? DONE : this.source.next();
    if (item === DONE) return DONE;
    try {
      return map(item, this.index++);
    } catch (error) {
      this.isClosed = true;
      abort(this.source, item, error);
    }
  }

  reversed(): Source<U> | undefined {
    const source = this.isClosed ? undefined : reversedFor(this.source, this.map);
    return source && new Mapped(source, this.map, this);
  }
}

export class Filtered<T> extends Adapter<T, T> {
  declare private readonly test: Callback<T, unknown>;

  constructor(source: Source<T>, test: Callback<T, unknown>) {
    super(source);
    this.test = test;
  }

  next(): T | Done {
    const { source, test } = this;
    while (!this.isClosed) {
      const item = source.next();
      if (item === DONE) break;
      try {
        if (test(item, this.index++)) return item;
        if (this.ownsItems) discard(this, item);
      } catch (error) {
        this.fail(item, error);
      }
    }
    return DONE;
  }

  reversed(): Source<T> | undefined {
    const source = this.isClosed ? undefined : reversedFor(this.source, this.test);
    return source && new Filtered(source, this.test);
  }
}

export class Limited<T> extends Adapter<T, T> {
  constructor(
    source: Source<T>,
    private left: number,
  ) {
    super(source);
  }

  next(): T | Done {
    return this.left-- > 0 ? this.pull() : this.stop();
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
    const { test } = this;
    const item = this.pull();
    try {
      if (item === DONE || test(item, this.index++)) return item;
      discard(this, item);
    } catch (error) {
      this.fail(item as T, error);
    }
    return this.stop();
  }
}

export class Flattened<T> extends Adapter<Source<T>, T> {
  #inner: Source<T> | undefined;

  next(): T | Done {
    for (;;) {
      let item: T | Done;
      try {
        item = this.#inner ? this.#inner.next() : DONE;
      } catch (error) {
        abort(this, undefined, error);
      }
      if (item !== DONE) return item;
      const inner = this.pull();
      if (inner === DONE) return DONE;
      this.#inner = inner;
    }
  }

  override close(): void {
    const inner = this.#inner;
    this.#inner = undefined;
    runSteps([() => inner?.close(), () => super.close()]);
  }
}

/** Two sources, either of which may own its items. Those of the other are then views, or plain data. */
abstract class Joined<A, B, U> extends Adapter<A, U> {
  constructor(
    first: Source<A>,
    protected readonly second: Source<B>,
  ) {
    super(first, first.ownsItems || second.ownsItems);
  }

  override check(): void {
    super.check();
    this.second.check();
  }

  override close(): void {
    runSteps([() => super.close(), () => this.second.close()]);
  }
}

export class Zipped<A, B> extends Joined<A, B, [A, B]> {
  next(): [A, B] | Done {
    let a: A | Done = DONE;
    try {
      a = this.pull();
      const b = a === DONE ? DONE : this.second.next();
      if (b !== DONE) return [a as A, b];
      discard(this.source, a);
    } catch (error) {
      abort(this, this.source.ownsItems && a, error);
    }
    return this.stop();
  }
}

export class Chained<T> extends Joined<T, T, T> {
  #isFirstDone = false;

  next(): T | Done {
    try {
      const item = this.#isFirstDone ? DONE : this.pull();
      if (item !== DONE || this.isClosed) return item;
      this.#isFirstDone = true;
      return this.second.next();
    } catch (error) {
      abort(this, undefined, error);
    }
  }

  reversed(): Source<T> | undefined {
    return this.isClosed ? undefined : new Chained(reverse(this.second), reverse(this.source));
  }
}

export class Peeked<T> extends Adapter<T, T> {
  /** The item that has been looked at, if one has. */
  #ahead: (T | Done)[] = [];

  peek(): T | Done {
    if (this.#ahead.length) this.check();
    else this.#ahead.push(this.pull());
    return this.#ahead[0];
  }

  next(): T | Done {
    const item = this.peek();
    this.#ahead.pop();
    return item;
  }

  /** One that only borrows goes on, as `for (const c of chars) if (…) break; chars.peek()` needs. */
  override close(): void {
    if (this.ownsItems) runSteps([() => discard(this, this.#ahead.pop()), () => super.close()]);
  }
}

/** Reads all of its source at its first step. */
class Buffered<T> extends Adapter<T, T> {
  #items: Source<T> | undefined;

  next(): T | Done {
    this.#items ??= new Taken(
      this.isClosed ? [] : gather(this.source),
      this.ownsItems,
      this.source,
    );
    return this.#items.next();
  }

  override close(): void {
    runSteps([() => this.#items?.close(), () => super.close()]);
  }
}

export const reverse = <T>(source: Source<T>): Source<T> =>
  source.reversed?.() ?? new Buffered(source);
