import { alreadyOwned } from "../errors/messages.js";
import type { Loan } from "./loan.js";
import { ASYNC_DISPOSE, DISPOSE } from "./symbols.js";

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
  /**
   * What drops after the value, in place of the owners nested in it. With `trial` nothing may
   * change: it holds the counts of a drop that is only being planned.
   */
  yields?(value: T, trial?: Map<unknown, number>): unknown;
}

/** The place where a value lives. Its owner and all its borrows point here; a drop empties it. */
export class Cell<T = unknown> {
  declare value: T;
  declare readonly rules: Rules;
  /** False while the value is known to hold no owner, which spares assignments a search. */
  declare nested: boolean;
  // An idle loan is reused, which halves the cost of a move or a guard. The handle that had it gets
  // one of these two, which have ended.
  declare moved?: Loan;
  declare released?: Loan;
  /** The loan of a guard that was released, for the next guard. */
  declare spare?: Loan;

  constructor(value: T, rules: Rules) {
    this.value = value;
    this.rules = rules;
    this.nested = true;
    this.moved = this.released = this.spare = undefined;
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

type Destructor = (() => unknown) | undefined;

/** The sync and the async destructor of `value`, ready to call. */
export function destructors(value: unknown, rules: Partial<Rules>): [Destructor, Destructor] {
  const { drop, dropAsync } = rules;
  if (drop || dropAsync)
    return [drop && (() => drop(value)), dropAsync && (() => dropAsync(value))];
  const method = (key: symbol) => {
    const found = !rules.part && isObject(value) && (value as Record<symbol, unknown>)[key];
    return typeof found === "function" ? () => found.call(value) as unknown : undefined;
  };
  return [method(DISPOSE), method(ASYNC_DISPOSE)];
}

const resources = new WeakSet<object>();

/** Refuses a second owner for a resource: both would run its destructor. */
export function expectUnowned(value: unknown, name: string): void {
  if (resources.has(value as object)) throw alreadyOwned(name);
}

export function markOwned(value: object): void {
  resources.add(value);
}

export function disown(value: unknown): void {
  resources.delete(value as object);
}

/** Empties `cell` and returns what it held, which may then be owned again. */
export function vacate<T>(cell: Cell<T>): T {
  const { value } = cell;
  disown(value);
  cell.value = undefined as T;
  return value;
}
