// What the lazy steps of a chain have in common. Each drops what it takes and does not pass on.
import { alreadyRunning } from "../errors/iterators.js";
import { canSeeIndex, type Callback } from "./callbacks.js";
import { abort, discard, stop, type Part } from "./closing.js";
import type { Owners } from "./owners.js";
import { DONE, Source, type Done } from "./source.js";

export const enum State {
  Open,
  /** Its callback is running. */
  Busy,
  /** Its callback has thrown, or something that it reads from has been closed. */
  Closed,
}

export abstract class Adapter<T, U> extends Source<U> {
  declare protected readonly source: Source<T>;
  declare protected state: State;

  constructor(source: Source<T>) {
    super();
    this.source = source;
    this.state = State.Open;
  }

  override check(): void {
    this.source.check();
  }

  override sources(): Part[] {
    return [this.source];
  }

  override needsClosing(_isLast: boolean): boolean {
    if (this.state === State.Busy) throw alreadyRunning();
    return false;
  }

  override close(): Owners {
    this.state = State.Closed;
    return undefined;
  }

  protected isOpen(): boolean {
    if (this.state === State.Busy) throw alreadyRunning();
    return this.state === State.Open;
  }

  /** The next item of the source, whose owners are then this adapter's. */
  protected pull(): T | Done {
    return this.pulled(this.isOpen() ? this.source.next() : DONE);
  }

  protected pullBack(): T | Done {
    return this.pulled(this.isOpen() ? this.source.nextBack() : DONE);
  }

  protected pulled(item: T | Done): T | Done {
    this.owners = item === DONE ? undefined : this.source.owners;
    return item;
  }

  /** How many items the source has left for this adapter, if it can tell. */
  protected available(): number | undefined {
    return this.isOpen() ? this.source.remaining() : 0;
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
  protected dropItem(): void {
    try {
      discard(this, this.owners);
    } catch (error) {
      this.fail(error);
    }
  }

  protected fail(error: unknown, held?: Owners): never {
    this.state = State.Closed;
    abort(this, held, error);
  }

  /** Ends before its source has, which is an early stop. */
  protected end(): Done {
    stop(this);
    return DONE;
  }
}

/** An adapter whose callback gets each item, and its index from the front. */
export abstract class Calling<T, R, U> extends Adapter<T, U> {
  declare protected readonly callback: Callback<T, R>;
  /** That of the next item at the front. */
  declare protected index: number;
  declare private needsIndex: boolean | undefined;

  constructor(source: Source<T>, callback: Callback<T, R>) {
    super(source);
    this.callback = callback;
    this.index = 0;
    this.needsIndex = undefined;
  }

  /** An index from the front takes the number of items, for which the source may have to read ahead. */
  protected override pullBack(): T | Done {
    this.needsIndex ??= canSeeIndex(this.callback);
    if (this.needsIndex && this.isOpen()) this.source.len();
    return super.pullBack();
  }

  /** The index of the item that `pullBack` has given. */
  protected backIndex(): number {
    return this.needsIndex ? this.index + this.source.len() : NaN;
  }
}
