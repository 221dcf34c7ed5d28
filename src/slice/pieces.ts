// The sources that cut a slice into smaller ones.
import { expectCount } from "../errors/range.js";
import type { DeepReadonly } from "../view/readonly.js";
import { DONE, Indexed, type Done } from "../iter/source.js";
import { Borrowing } from "../iter/sources.js";
import type { SliceMethods } from "./read.js";

type Whole<T, S> = SliceMethods<T, S, unknown, never>;

/** Slices of up to `size` elements, `step` apart, while at least `least` are left. */
export class Strides<T, S> extends Indexed<S> {
  declare private readonly all: Whole<T, S>;
  declare private readonly length: number;
  declare private readonly size: number;
  declare private readonly step: number;
  declare private readonly cut: Whole<T, S>["_slice"];

  /** `cut` makes a slice of `all`. By default it is a shared one. */
  constructor(all: Whole<T, S>, size: number, step: number, least: number, cut = all._slice) {
    expectCount("size", size, 1);
    const length = all.len();
    super(0, Math.max(Math.floor((length - least) / step) + 1, 0));
    this.all = all;
    this.length = length;
    this.size = size;
    this.step = step;
    this.cut = cut;
  }

  protected at(index: number): S {
    const start = index * this.step;
    return this.cut.call(this.all, this.all._loan, start, Math.min(start + this.size, this.length));
  }

  override check(): void {
    this.all._loan.check();
  }
}

/** Cuts pieces off either end of the elements from `start` up to `end`. */
abstract class Cutting<T, S> extends Borrowing<S> {
  protected start = 0;
  protected end: number;

  constructor(protected readonly all: Whole<T, S>) {
    super(all._loan);
    this.end = all.len();
  }
}

/** Up to `limit` slices between the elements that match `predicate`. */
export class Pieces<T, S> extends Cutting<T, S> {
  constructor(
    all: Whole<T, S>,
    private readonly predicate: (item: DeepReadonly<T>) => boolean,
    private limit: number,
  ) {
    super(all);
  }

  next(): S | Done {
    const { all, predicate, start, end } = this;
    this.check();
    if (!this.limit) return DONE;
    let at = this.limit === 1 ? end : start;
    while (at < end && !predicate(all.index(at))) at++;
    this.limit = at < end ? this.limit - 1 : 0;
    this.start = at + 1;
    return all.slice(start, at);
  }

  override nextBack(): S | Done {
    const { all, predicate, start, end } = this;
    // Which piece is the last of a limited number depends on those before it.
    if (this.limit < Infinity) return super.nextBack();
    this.check();
    let at = end;
    while (at > start && !predicate(all.index(at - 1))) at--;
    if (at === start) this.limit = 0;
    this.end = at - 1;
    return all.slice(at, end);
  }
}

/** The runs in which `together` is true of each element and the next. */
export class Runs<T, S> extends Cutting<T, S> {
  constructor(
    all: Whole<T, S>,
    private readonly together: (a: DeepReadonly<T>, b: DeepReadonly<T>) => boolean,
  ) {
    super(all);
  }

  next(): S | Done {
    const { start, end } = this;
    this.check();
    if (start === end) return DONE;
    let at = start + 1;
    while (at < end && this.#joins(at)) at++;
    this.start = at;
    return this.all.slice(start, at);
  }

  override nextBack(): S | Done {
    const { start, end } = this;
    this.check();
    if (start === end) return DONE;
    let at = end - 1;
    while (at > start && this.#joins(at)) at--;
    this.end = at;
    return this.all.slice(at, end);
  }

  /** Whether the element at `index` goes with the one before it. */
  #joins(index: number): boolean {
    const { all, together } = this;
    return together(all.index(index - 1), all.index(index));
  }
}
