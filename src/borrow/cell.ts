import type { Loan } from "./loan.js";

/** How a value is named, dropped and cloned. It stays with the value through every move. */
export interface Rules<T = unknown> {
  readonly name: string;
  drop?(value: T): unknown;
  dropAsync?(value: T): unknown;
  clone?(value: T): T;
  readonly copy?: boolean;
  readonly mutators?: readonly PropertyKey[];
  /** The value is part of another one, so its own `[Symbol.dispose]` is no destructor. */
  readonly part?: boolean;
  /** Makes the value's view, in place of the deep one. Such a value is also stored as it is. */
  view?(cell: Cell, loan: Loan, value: object): object;
  /**
   * What drops after the value, in place of the owners nested in it. With `trial` nothing may
   * change: it holds the counts of a drop that is only being planned.
   */
  yields?(value: T, trial?: Map<unknown, number>): unknown;
}

/** What few cells need, kept apart so that the rest are cheap to make. */
export interface Ties {
  /** Which objects of the value hold which. See `paths.ts`. */
  paths?: object;
  /** Set once the owner may stand in several places: the values that those are in. */
  homes?: Set<Cell>;
  /** The guard that the value holds on another one, until it is gone. */
  lease?: { readonly loan: Loan; end(): void; renew(): Ties["lease"] };
}

/** The place where a value lives. Its owner and all its borrows point here; a drop empties it. */
export class Cell<T = unknown> {
  declare value: T;
  declare rules: Rules;
  /** False while the value is known to hold no owner, which spares assignments a search. */
  declare nested: boolean;
  declare ties?: Ties;
  /** What the cell last held, kept only while a test is tracked, so that a failure can show it. */
  declare remains?: T;
  // For `reuse.ts`: the ended loans of old handles, and the loan of the last guard.
  declare moved?: Loan;
  declare released?: Loan;
  declare spare?: Loan;

  constructor(value: T, rules: Rules) {
    this.value = value;
    this.rules = rules;
    this.nested = true;
    this.ties = this.moved = this.released = this.spare = undefined;
  }

  /** The cell of the whole value that this one is a part of. */
  get whole(): Cell {
    return this;
  }
}

/** The cell of something inside the value of another: a field, an element, or a list. */
export class PartCell<T> implements Cell<T> {
  rules: Rules;
  readonly nested = true;
  /** Deep equality sees only own enumerable fields; see `Handle`. */
  contents: T;
  readonly #whole: Cell;
  readonly #holder: Record<PropertyKey, T>;
  readonly #key: PropertyKey;

  constructor(outer: Cell, holder: object, key: PropertyKey) {
    this.rules = { name: outer.rules.name, mutators: outer.rules.mutators, part: true };
    this.#whole = outer.whole;
    this.#holder = holder as Record<PropertyKey, T>;
    this.#key = key;
    this.contents = this.value;
  }

  get whole(): Cell {
    return this.#whole;
  }

  get place(): [holder: object, key: PropertyKey] {
    return [this.#holder, this.#key];
  }

  get value(): T {
    return this.#holder[this.#key];
  }

  set value(next: T) {
    this.contents = this.#holder[this.#key] = next;
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";
