// Putting a value in a cell, and taking it out.
import type { Cell } from "./cell.js";
import { hasDestructor } from "./destructor.js";
import { expectUnowned, Mark } from "./marks.js";
import { isObject } from "./objects/properties.js";
import { hooks } from "./observer.js";

export function fill(cell: Cell, value: unknown): void {
  cell.value = value;
  if (isObject(value) && hasDestructor(cell)) Mark.add(value);
}

/** Fills `cell` with `copy`, a clone of the resource in `source`, which borrows what that does. */
export function fillWithCopy(cell: Cell, source: Cell, copy: unknown): void {
  expectUnowned(copy, cell.rules.name);
  fill(cell, copy);
  cell.lease = source.lease?.renew();
}

/** Lets the value of `cell` be owned again. */
export function disown({ value, rules }: Cell): void {
  if (isObject(value) && !rules.isPart) Mark.delete(value);
}

/** Empties `cell` and returns what it held. */
export function vacate<T>(cell: Cell<T>): T {
  const { value } = cell;
  disown(cell);
  hooks.observer?.emptied(cell, value);
  cell.value = cell.lease = cell.containers = cell.paths = cell.lastRead = undefined as never;
  return value;
}

/** Notes that the value in `cell` is open to changes which no view will see. */
export function expose({ whole }: Cell): void {
  whole.nested = !whole.rules.storage.optional;
  whole.paths = undefined;
  hooks.observer?.stored(whole);
}

type Cloneable = { clone(): unknown };

export const hasClone = (value: unknown): value is Cloneable =>
  typeof (value as Partial<Cloneable> | undefined)?.clone === "function";

/** How the options, or a resource itself, would copy the value in `cell`. */
export function clonerOf(cell: Cell): (() => unknown) | undefined {
  const { value, rules } = cell;
  if (rules.clone) return () => rules.clone!(value);
  return hasDestructor(cell) && hasClone(value) ? () => value.clone() : undefined;
}
