// Putting the items of a source into collections.
import { badArgument } from "../errors/arguments.js";
import { Cell, type Storage } from "../core/cell.js";
import { Handle } from "../core/handle.js";
import { isList } from "../core/objects/shapes.js";
import { ownersIn } from "../core/objects/walk.js";
import { contentsOf } from "../data/order.js";
import { DATA } from "../data/storage.js";
import { admit } from "../data/store.js";
import { discard } from "./closing.js";
import { holding, visitUntil } from "./consumers.js";
import { together, type Owners } from "./owners.js";
import { gather, type Source } from "./source.js";

/** `lists`, fit for that `storage`: what is borrowed in them is cloned, as for a vector. */
const admitted = (lists: unknown[][], storage: Storage) =>
  admit(new Cell([], { name: "Vec", storage }), lists);

/** What `make` gives for each of two lists, which `sort` fills. */
export function intoTwo<T, V>(
  source: Source<T>,
  storage: Storage,
  sort: (item: T, index: number, first: unknown[], second: unknown[]) => void,
  make: (items: unknown[]) => V,
): [V, V] {
  const [first, second]: unknown[][] = [[], []];
  const held: Owners[] = [];
  return holding(source, held, () => {
    visitUntil(source, (item, index, owners) => {
      sort(item, index, first, second);
      if (owners) held.push(owners);
    });
    // Both are admitted before either is made, so that a refusal leaves no vector behind.
    return admitted([first, second], storage).map(make) as [V, V];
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
    for (const [key, value] of admitted(entries, DATA)) {
      if (isMap) table.set(key, value);
      else table.add(key);
    }
    const kept = new Set(brought.length ? ownersIn(table) : []);
    const replaced = together(brought)?.filter((owner) => !kept.has(owner));
    discard(source, replaced);
    return table;
  });
}
