// Putting the items of a source into collections.
import { badArgument } from "../errors/arguments.js";

import { Handle } from "../core/handle.js";
import { take } from "../core/move.js";
import { isList } from "../core/objects/shapes.js";
import { ownersIn } from "../core/objects/walk.js";

import { contentsOf } from "../data/order.js";
import { gather, holding, visitUntil } from "./consumers.js";
import { discard, type Owners } from "./owners.js";
import type { Source } from "./source.js";

/** `Vec` is in a later layer, which sets this. */
export const vectors = {} as { from: (items: unknown[]) => Handle<unknown[]> };

/** `lists`, fit to be stored: what is borrowed in them is cloned, as for a vector. */
const admitted = (lists: unknown[][]) => take(vectors.from(lists)) as unknown[][];

/** Two vectors, of what `sort` puts in each list. */
export function intoTwo<T>(
  source: Source<T>,
  sort: (item: T, index: number, first: unknown[], second: unknown[]) => void,
): [unknown, unknown] {
  const [first, second]: unknown[][] = [[], []];
  const held: Owners[] = [];
  return holding(source, held, () => {
    visitUntil(source, (item, index, owners) => {
      sort(item, index, first, second);
      if (owners) held.push(owners);
    });
    // Both are admitted before either is made, so that a refusal leaves no vector behind.
    return admitted([first, second]).map(vectors.from) as never;
  });
}

export function expectPair(item: unknown, index: number): asserts item is [unknown, unknown] {
  if (!isList(item) || item.length !== 2) badArgument(`item ${index}`, "a pair", item);
}

/** A map or a set compares objects by identity, so text becomes a string. */
const keyOf = (key: unknown) => (key instanceof Handle && "chars" in key ? contentsOf(key) : key);

/** Fills a bare map or set. What a later item replaces drops. */
export function intoTable(
  source: Source<unknown>,
  table: Map<unknown, unknown> | Set<unknown>,
): unknown {
  const { items, brought } = gather(source);
  return holding(source, brought, () => {
    const isMap = "get" in table;
    const entries = items.map((item, at) => {
      if (!isMap) return [keyOf(item)];
      expectPair(item, at);
      return [keyOf(item[0]), item[1]];
    });
    for (const [key, value] of admitted(entries)) {
      if (isMap) table.set(key, value);
      else table.add(key);
    }
    const kept = new Set(brought.length ? ownersIn(table) : []);
    discard(brought.flatMap((owners) => owners ?? []).filter((owner) => !kept.has(owner)));
    return table;
  });
}
