import type { Ending, Mode } from "../errors/messages.js";
import type { Attachments, Loan } from "./loan.js";
import type { Step } from "./steps.js";

/** A cell, with the loan that it is reached by. Every handle is one. */
export interface Holder<T = unknown> {
  _cell: Cell<T>;
  _loan: Loan;
}

/** How a value is named, dropped and cloned. It stays with the value through every move. */
export interface Rules<T = unknown> {
  readonly name: string;
  readonly storage: Storage;
  drop?(value: T): unknown;
  dropAsync?(value: T): unknown;
  clone?(this: void, value: T): T;
  readonly copy?: boolean;
  readonly mutators?: readonly PropertyKey[];
  /** The value is part of another one, so its own `[Symbol.dispose]` is no destructor. */
  readonly isPart?: boolean;
  /**
   * What drops after the value, in place of the owners nested in it. With `trial` nothing may
   * change: it holds the counts of a drop that is only being planned.
   */
  leftToDrop?(this: void, value: T, trial?: Map<unknown, number>): unknown;
  /** Goes with `leftToDrop`, and says that it would give nothing, as the value has other owners. */
  isShared?(this: void, value: T): boolean;
  /** Whether something else has closed the value, so that an owner which never drops is no leak. */
  isClosed?(value: T): boolean;
}

/** What `views: "debug"` adds while there are views. */
export interface OptionalViews {
  /** Throws if `cell` may not hold `owner`. */
  expectOwner(cell: Cell, owner: Holder & { _type: string }): void;
}

/** All that differs between data that is checked at every depth, bare data, and a resource. */
export interface Storage {
  /** Set for `views: "debug"`, in both modes. Such a value never drops the owners that are in it. */
  readonly optional?: OptionalViews;
  /** The value gets no views, and is never looked through. */
  readonly isBare?: boolean;
  /** Makes the view of `value`, or gives `value` if it gets none. */
  view(cell: Cell, loan: Loan, value: object): object;
  /** Checks that `next` may become the value of `cell`, and gives it free of views. */
  admit<T>(cell: Cell, next: T): T;
  /** Plans what drops when `next` replaces the value. `removed` has the old one, unless the caller takes it. */
  planReplacement(cell: Cell, next: unknown, removed: unknown[]): Iterable<Step>;
  /** A new owner of a copy of the value. */
  clone<H extends Holder>(owner: H): H;
  /** A reference of that mode, or an owner, for each field of the value. */
  fields(handle: Holder, role: Mode | "owner"): unknown;
  /** The value of `handle` as a template literal shows it. */
  text(handle: Holder): string;
  /** The value as `JSON.stringify` is to see it. */
  serializable(cell: Cell, loan: Loan): unknown;
  /** What the owner's loan ends with, in place of the plain `ending` of its drop. */
  ending?(owner: Holder, ending: Ending): Ending;
}

/** The guard that a value holds on another one, until it is gone. */
export interface Lease {
  readonly loan: Loan;
  end(): void;
  /** Another lease on the same value, for a clone. */
  renew(): Lease;
}

/** The values that an owner is stored in, once there may be several. */
export interface Containers {
  /** Whether one that is not among the `dying` still holds `owner`. */
  stillHold(owner: Holder, dying: Set<unknown>): boolean;
}

/** A clock that an iterator advances, to tell the owners that a callback makes from older ones. */
export const epoch = { now: 0 };

/** The place where a value lives. Its owner and all its borrows point here; a drop empties it. */
export class Cell<T = unknown> {
  declare value: T;
  declare rules: Rules;
  /** False while the value is known to hold no owner to drop, so that assignments need no search. */
  declare nested: boolean;
  /** When its owner was made, or last moved. */
  declare epoch: number;
  declare lease?: Lease;
  declare containers?: Containers;
  /** An index of which objects of the value hold which. It may be thrown away at any time. */
  declare paths?: object;
  /** Of a list: the views of its elements that were last given to read. */
  declare lastRead?: Attachments;

  // For `reuse.ts`: the ended loans of old handles, and the loan of the last guard.
  declare moved?: Loan;
  declare released?: Loan;
  declare spare?: Loan;

  constructor(value: T, rules: Rules) {
    this.value = value;
    this.rules = rules;
    this.nested = !rules.storage.optional;
    this.epoch = epoch.now;
    this.lease = this.containers = this.paths = this.lastRead = undefined;
    this.moved = this.released = this.spare = undefined;
  }

  /** The cell of the whole value that this one is a part of. */
  get whole(): Cell {
    return this;
  }
}
