// The lazy steps of a chain that have a callback.
import { Calling, State } from "./adapter.js";
import { isPartOfUnseen, Results, UNSEEN } from "./owners.js";
import { DONE, type Done } from "./source.js";

// `Mapped.next` and `Filtered.next` spell `pull` and `run` out. A call site that all adapters share is
// never inlined, which makes a chain three times as slow.

export class Mapped<T, U> extends Calling<T, U, U> {
  declare private results: Results | undefined;

  next(): U | Done {
    const { source, callback } = this;
    const item = this.state === State.Open ? source.next() : this.pull();
    if (item === DONE) return DONE;
    this.owners = source.owners;
    if (this.owners) return this.map(item, this.index++);
    this.state = State.Busy;
    try {
      const result = callback(item, this.index++);
      this.state = State.Open;
      return result;
    } catch (error) {
      this.fail(error);
    }
  }

  override nextBack(): U | Done {
    const item = this.pullBack();
    return item === DONE ? DONE : this.map(item, this.backIndex());
  }

  override remaining(): number | undefined {
    return this.available();
  }

  /** Its own callback need not run for a length. */
  protected override readAhead(): void {
    this.source.len();
  }

  /** Runs the callback, and works out which owners its result brings. */
  protected map(item: T, index: number): U {
    if (this.owners && this.owners !== UNSEEN) return this.mapOwners(item, index);
    const result = this.run(this.callback, item, index);
    if (this.owners && !isPartOfUnseen(item, result)) this.owners = undefined;
    return result;
  }

  protected mapOwners(item: T, index: number): U {
    this.results ??= new Results();
    this.results.expect(this.owners);
    const result = this.run(this.callback, item, index);
    if (!this.takesOver(result)) this.dropItem();
    this.owners = this.results.ownersIn(result);
    return result;
  }

  /** Whether the callback has taken over the item for which it gave `result`. If not, that drops. */
  protected takesOver(_result: U): boolean {
    return true;
  }
}

/** Maps to an `Option`. Where that is nothing, the item drops. */
export class MappedToOption<T, U> extends Mapped<T, U> {
  protected override takesOver(result: U): boolean {
    return result !== undefined;
  }
}

/** Shows its callback each item, which keeps its owners. */
export class Inspected<T> extends Mapped<T, unknown> {
  override next(): unknown {
    const item = this.pull();
    return item === DONE ? DONE : this.map(item, this.index++);
  }

  protected override map(item: T, index: number): T {
    this.run(this.callback, item, index);
    return item;
  }
}

export class Filtered<T> extends Calling<T, unknown, T> {
  next(): T | Done {
    const { source, callback } = this;
    for (;;) {
      const item = this.state === State.Open ? source.next() : this.pull();
      if (item === DONE) return DONE;
      this.owners = source.owners;
      this.state = State.Busy;
      let passes;
      try {
        passes = callback(item, this.index++);
      } catch (error) {
        this.fail(error, this.owners);
      }
      this.state = State.Open;
      if (passes) return item;
      if (this.owners) this.dropItem();
    }
  }

  override nextBack(): T | Done {
    for (;;) {
      const item = this.pullBack();
      if (item === DONE || this.run(this.callback, item, this.backIndex())) return item;
      this.dropItem();
    }
  }
}

/** Ends at each item that fails its callback. As in Rust, it can be asked again. */
export class Interrupted<T> extends Calling<T, unknown, T> {
  next(): T | Done {
    const item = this.pull();
    if (item === DONE || this.run(this.callback, item, this.index++)) return item;
    this.dropItem();
    return this.end();
  }
}

/** Ends for good at the first item that fails its callback. */
export class TakenWhile<T> extends Interrupted<T> {
  protected override end(): Done {
    this.state = State.Closed;
    return super.end();
  }
}

export class SkippedWhile<T> extends Calling<T, unknown, T> {
  #hasBegun = false;

  next(): T | Done {
    for (;;) {
      const item = this.pull();
      if (item === DONE) return DONE;
      this.#hasBegun ||= !this.run(this.callback, item, this.index++);
      if (this.#hasBegun) return item;
      this.dropItem();
    }
  }
}
