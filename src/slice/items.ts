import { badArgument } from "../errors/arguments.js";
import { capacityOverflow, storageHasShrunk } from "../errors/range.js";
import { Cell, type Rules } from "../core/cell.js";
import { Handle } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { isList } from "../core/objects/shapes.js";
import type { DeepReadonly } from "../view/readonly.js";
import { isOptional, stateOf, type Viewed } from "../view/state.js";
import { PartCell, rulesOfPart } from "../data/part.js";
import { DATA } from "../data/storage.js";

/** The storage behind a slice: an array or a typed array. */
export interface Items<T> {
  readonly length: number;
  [index: number]: T;
}

/** The `_end` of a handle that covers its whole value, however that grows. */
export const WHOLE = -1;

export const endOf = (handle: Handle<{ readonly length: number }>): number =>
  handle._end === WHOLE ? handle._cell.value.length : handle._end;

/** The number of elements that `handle` covers. Bare storage can shrink with no borrow to tell. */
export function lengthOf(handle: Handle<Items<unknown>>): number {
  const end = endOf(handle);
  if (end > handle._cell.value.length) storageHasShrunk(end, handle._cell.value.length);
  return end - handle._start;
}

/** The bare elements that `handle` covers, in a new array. Not an access. */
export function elementsOf<T>(handle: Handle<Items<T>>): T[] {
  const items = handle._cell.value;
  const end = endOf(handle);
  if (Array.isArray(items)) return items.slice(handle._start, end) as T[];
  const elements: T[] = [];
  for (let at = handle._start; at < Math.min(end, items.length); at++) elements.push(items[at]);
  return elements;
}

/** A list as its cell, the loan that it is reached through, and its range. */
type Span<T> = Pick<Handle<Items<T>>, "_cell" | "_loan" | "_start" | "_end">;

const BARE: Rules = { name: "array", storage: DATA };

/** A bare array has no owner, so it gets a root here, under which its slices check each other. */
const roots = new WeakMap<object, [Cell, Loan]>();

function rootOf(items: object): [Cell, Loan] {
  if (!roots.has(items)) roots.set(items, [new Cell(items, BARE), new Loan(BARE.name)]);
  return roots.get(items)!;
}

/** The cell of a list that is no handle's value. An optional view has that of its bare list. */
const cellOf = (items: object, view: Viewed | undefined): Cell =>
  view && !isOptional(view)
    ? new PartCell(view.cell, [items], 0, rulesOfPart(view.cell, DATA))
    : rootOf(items)[0];

/** Resolves an array, a typed array, or a view of, an owner of or a reference to one. */
export function spanOf<T>(source: unknown, name: string): Span<T> {
  const view = stateOf(source);
  const handle = !view && source instanceof Handle ? (source as Handle) : undefined;
  const loan = view?.loan ?? handle?._loan;
  loan?.check();
  const items = view?.bare ?? (handle ? handle._cell.value : source);
  if (!isList(items)) badArgument(name, "an array, a typed array, a slice or a vector", items);
  const span = {
    _cell: handle?._cell ?? cellOf(items, view),
    _loan: loan ?? rootOf(items)[1],
    _start: handle?._start ?? 0,
    _end: handle?._end ?? WHOLE,
  } as Handle<Items<T>>;
  span._end = span._start + lengthOf(span);
  return span;
}

/** The bare elements of a list argument, read once. */
export function readAll<T>(source: unknown, name: string): T[] {
  const span = spanOf<T>(source, name);
  span._loan.read();
  return elementsOf(span as Handle<Items<T>>);
}

/** Refuses a length that one call may not ask for. Not far above it, engines abort and do not throw. */
export function expectLength(length: number, item?: unknown): void {
  const limit = isObject(item) ? 2 ** 23 : 2 ** 26;
  if (length > limit) capacityOverflow(length, limit, "elements");
}

/** What can be stored as a `T`. What is only borrowed is cloned. */
export type Storable<T> = T | DeepReadonly<T>;

/** What a `T` can be compared with. Text is equal to the same text in any form. */
export type Comparable<T> =
  | T
  | DeepReadonly<T>
  | (T extends { chars(): unknown }
      ? string | { chars(): unknown }
      : string extends T
        ? { chars(): unknown }
        : never);
