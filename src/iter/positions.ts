// The lazy steps of a chain that go by an item's position alone. They pass over items by `advance`, as
// Rust's do by `nth`, which takes no time on a slice.
import { Adapter } from "./adapter.js";
import { discard, type Part } from "./closing.js";
import { needsDrop, type Owners } from "./owners.js";
import { DONE, passOver, type Done, type Source } from "./source.js";

/** Passes over the items of its source as that would. */
abstract class Positional<T, U> extends Adapter<T, U> {
  override remaining(): number | undefined {
    return this.available();
  }

  override advance(count: number): number {
    return this.isOpen() ? this.source.advance(count) : 0;
  }

  override advanceBack(count: number): number {
    return this.isOpen() ? this.source.advanceBack(count) : 0;
  }

  protected override readAhead(): void {
    this.source.len();
  }
}

/** Also gives them as they are. */
abstract class Passing<T> extends Positional<T, T> {
  next(): T | Done {
    return this.pull();
  }

  override nextBack(): T | Done {
    return this.pullBack();
  }
}

/** `byRef()`: a stop does not reach its source. */
export class Lent<T> extends Passing<T> {
  get lender(): Part {
    return this.source;
  }

  override sources(): Part[] {
    return [];
  }
}

export class Reversed<T> extends Passing<T> {
  /** `source` with its ends swapped. A loop that turns it again and again builds no tower. */
  static of<T>(source: Source<T>): Source<T> {
    return source instanceof Reversed ? (source as Reversed<T>).source : new Reversed(source);
  }

  override next(): T | Done {
    return super.nextBack();
  }

  override nextBack(): T | Done {
    return super.next();
  }

  override advance(count: number): number {
    return super.advanceBack(count);
  }

  override advanceBack(count: number): number {
    return super.advance(count);
  }
}

export class Skipped<T> extends Passing<T> {
  constructor(
    source: Source<T>,
    private left: number,
  ) {
    super(source);
  }

  override next(): T | Done {
    return !this.left || this.#skip() ? this.pull() : DONE;
  }

  override nextBack(): T | Done {
    return !this.left || this.len() ? this.pullBack() : this.end();
  }

  override remaining(): number | undefined {
    const available = this.available();
    return available && Math.max(available - this.left, 0);
  }

  override advance(count: number): number {
    const { left } = this;
    this.left = 0;
    return Math.max(super.advance(left + count) - left, 0);
  }

  override advanceBack(count: number): number {
    return super.advanceBack(this.left ? Math.min(count, this.len()) : count);
  }

  override count(): number {
    return this.#skip() ? this.source.count() : 0;
  }

  override last(): T | Done {
    return this.#skip() ? this.pulled(this.source.last()) : DONE;
  }

  /** Says whether the source had that many items. If not, it is stopped. */
  #skip(): boolean {
    const { left } = this;
    this.left = 0;
    if (this.isOpen() && super.advance(left) === left) return true;
    this.end();
    return false;
  }
}

export class Stepped<T> extends Passing<T> {
  /** How many items lie before the next one at the front. */
  #gap = 0;

  constructor(
    source: Source<T>,
    private readonly step: number,
  ) {
    super(source);
  }

  override next(): T | Done {
    const gap = this.#takeGap();
    return super.advance(gap) === gap ? this.pull() : this.end();
  }

  override nextBack(): T | Done {
    const gap = this.#backGap();
    return super.advanceBack(gap) === gap ? this.pullBack() : this.end();
  }

  override remaining(): number | undefined {
    const available = this.available();
    return available && this.#stepsIn(available, this.#gap);
  }

  override advance(count: number): number {
    if (!count) return 0;
    const gap = this.#takeGap();
    return this.#stepsIn(super.advance(this.#spanOf(count, gap)), gap);
  }

  override advanceBack(count: number): number {
    if (!count) return 0;
    const gap = this.#backGap();
    return this.#stepsIn(super.advanceBack(this.#spanOf(count, gap)), gap);
  }

  #takeGap(): number {
    const gap = this.#gap;
    this.#gap = this.step - 1;
    return gap;
  }

  /** How many items lie after the last one. With none to give, that is all of them. */
  #backGap(): number {
    const length = this.source.len();
    const after = length - this.#gap - 1;
    return after < 0 || after === Infinity ? length : after % this.step;
  }

  #spanOf(count: number, gap: number): number {
    return gap + (count - 1) * this.step + 1;
  }

  #stepsIn(span: number, gap: number): number {
    return Math.max(Math.ceil((span - gap) / this.step), 0);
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
    if (!this.left) return this.end();
    const item = this.pull();
    this.left--;
    return item;
  }

  override nextBack(): T | Done {
    if (!this.left) return this.end();
    // A source of unknown length may have no end, so only what is taken of it is read.
    if (!Number.isFinite(this.available())) return super.nextBack();
    this.advanceBack(0);
    this.left--;
    return this.pullBack();
  }

  override remaining(): number | undefined {
    const available = this.available();
    return available && Math.min(available, this.left);
  }

  override advance(count: number): number {
    const most = Math.min(count, this.left);
    this.left -= most;
    return this.isOpen() ? this.source.advance(most) : 0;
  }

  override advanceBack(count: number): number {
    const available = this.available()!;
    if (!Number.isFinite(available) || !this.isOpen()) return super.advanceBack(count);
    const beyond = Math.max(available - this.left, 0);
    const most = Math.min(count, this.left);
    this.left -= most;
    return this.source.advanceBack(beyond + most) - beyond;
  }
}

export class Enumerated<T> extends Positional<T, [number, T]> {
  #index = 0;

  next(): [number, T] | Done {
    const item = this.pull();
    return item === DONE ? DONE : [this.#index++, item];
  }

  override nextBack(): [number, T] | Done {
    const index = this.#index + this.len() - 1;
    const item = this.pullBack();
    return item === DONE ? DONE : [index, item];
  }

  override advance(count: number): number {
    const passed = super.advance(count);
    this.#index += passed;
    return passed;
  }
}

export class Peeked<T> extends Passing<T> {
  /** The item that has been looked at, if one has, and its owners. */
  #ahead: { item: T | Done; owners: Owners } | undefined;

  peek(): T | Done {
    if (this.#ahead) this.check();
    else this.#ahead = { item: this.pull(), owners: this.owners };
    return this.#ahead.item;
  }

  override next(): T | Done {
    if (!this.#ahead) return this.pull();
    this.check();
    const { item, owners } = this.#ahead;
    this.#ahead = undefined;
    this.owners = owners;
    return item;
  }

  override nextBack(): T | Done {
    if (this.#ahead?.item === DONE) return DONE;
    try {
      const item = this.pullBack();
      return item === DONE && this.#ahead ? this.next() : item;
    } catch (error) {
      this.fail(error);
    }
  }

  override remaining(): number | undefined {
    if (this.#ahead?.item === DONE) return 0;
    const available = this.available();
    return available === undefined ? undefined : available + (this.#ahead ? 1 : 0);
  }

  override advance(count: number): number {
    if (!this.#ahead) return super.advance(count);
    if (!count || this.next() === DONE) return 0;
    this.dropItem();
    return 1 + super.advance(count - 1);
  }

  override advanceBack(count: number): number {
    return passOver(this, count, "nextBack");
  }

  /** As in Rust, the item that was looked at drops only once another is known to be the last. */
  override last(): T | Done {
    if (this.#ahead?.item === DONE) return this.next();
    const last = this.pulled(this.isOpen() ? this.source.last() : DONE);
    if (last === DONE) return this.#ahead ? this.next() : DONE;
    const earlier = this.#ahead?.owners;
    this.#ahead = undefined;
    discard(this, earlier);
    return last;
  }

  override needsClosing(isLast: boolean): boolean {
    const held = this.#ahead?.owners;
    return isLast ? !!held?.length : needsDrop(held);
  }

  override close(): Owners {
    const held = this.#ahead?.owners;
    this.#ahead = undefined;
    super.close();
    return held;
  }
}
