import { isObject } from "../../core/objects/properties.js";
import { childrenOf } from "../../core/objects/walk.js";
import { run } from "../../view/invoke.js";
import type { Callable } from "../../view/state.js";
import { mapped } from "../iterator.js";
import {
  callsBack,
  iterates,
  iteratesPairs,
  OBJECT_ROWS,
  reads,
  sought,
  table,
  type Receiver,
  type Row,
} from "./rows.js";
import { admit, store } from "../store.js";

type Entries = Map<unknown, unknown>;

/** For each map and set, the keys that it stores as a clone or a copy, by what it was given. */
const standIns = new WeakMap<object, WeakMap<object, unknown>>();

/** The key under which `given` is, or would be, in the collection. */
function keyFor(view: Receiver, given: unknown): unknown {
  if (!isObject(given)) return given;
  const { bare } = view;
  const key = sought(view, given, (item) => (bare as Entries).has(item)) as object;
  const standIn = standIns.get(bare)?.get(key);
  return standIn && (bare as Entries).has(standIn) && !(bare as Entries).has(key) ? standIn : key;
}

const looksUp: Row = (view, method, args) => {
  view.loan.read();
  return view.wrap(method.call(view.bare, keyFor(view, args[0])));
};

/** Stores an entry: a key, and in a map its value. A key that is there already stays. */
const stores: Row = (view, method, args) => {
  view.loan.write();
  const { cell } = view;
  const container = view.bare as Entries;
  const [given, value] = args;
  if (!isObject(given) && !isObject(value) && !cell.whole.nested) return run(view, method, args);
  const key = keyFor(view, given);
  const known = container.has(key);
  const added = admit(cell, known ? args.slice(1, 2) : args.slice(0, 2));
  const removed = known && "get" in container ? [container.get(key)] : [];
  return store(cell, { container, added, removed, key: known ? key : added[0] }, (moved) => {
    if (known) return run(view, method, [key, ...moved]);
    if (isObject(key) && moved[0] !== key)
      standIns.set(container, (standIns.get(container) ?? new WeakMap()).set(key, moved[0]));
    return run(view, method, moved);
  });
};

const deletes: Row = (view, method, [given]) => {
  view.loan.write();
  const container = view.bare as Entries;
  const key = keyFor(view, given);
  const removed = container.has(key) ? [key, container.get?.(key)] : [];
  return store(view.cell, { container, added: [], removed }, () => run(view, method, [key]));
};

const clears: Row = (view, method) => {
  view.loan.write();
  const { cell, bare: container } = view;
  const removed = cell.whole.nested ? childrenOf(container) : [];
  return store(cell, { container, added: [], removed }, () => run(view, method, []));
};

/** Gives the value of a key, after storing the one that `make` gives if there is none. */
const upserts =
  (make: (source: unknown, key: unknown) => unknown): Row =>
  (view, method, [key, source], name) => {
    view.loan.write();

    const { has, set, get } = Map.prototype as unknown as Record<string, Callable>;
    // Leaves a bad argument to the method's own error.
    method.call(new Map([[0, 0]]), 0, source);
    if (!looksUp(view, has, [key], name)) stores(view, set, [key, make(source, key)], name);
    return looksUp(view, get, [key], name);
  };

type SetLike = Pick<Set<unknown>, "size" | "has" | "keys">;

/** Compares or combines with another set. A set that comes of it is the caller's own, of views. */
const combines: Row = (view, method, args, name) => {
  const other = args[0] as Partial<SetLike> | undefined;
  if (typeof other?.has !== "function" || typeof other.keys !== "function")
    return reads(view, method, args, name);
  view.loan.read();
  const theirs = new Map<unknown, unknown>();
  const result = method.call(view.bare, {
    size: other.size,
    has: (item: unknown) => other.has!(item) || (isObject(item) && other.has!(view.wrap(item))),
    keys: () =>
      mapped({ [Symbol.iterator]: () => other.keys!() }, (item) => {
        const key = keyFor(view, item);
        if (!(view.bare as Entries).has(key)) theirs.set(key, item);
        return key;
      }),
  });
  if (!isObject(result)) return result;
  return new Set(mapped(result as Set<unknown>, (item) => theirs.get(item) ?? view.wrap(item)));
};

const BOTH: Parameters<typeof table> = [
  OBJECT_ROWS,
  [looksUp, "has"],
  [deletes, "delete"],
  [clears, "clear"],
  [callsBack(reads), "forEach"],
  [iterates, "keys values"],
  [iteratesPairs, "entries"],
];

export const MAP = table(
  ...BOTH,
  [looksUp, "get"],
  [stores, "set"],
  [upserts((value) => value), "getOrInsert"],
  [upserts((make, key) => (make as Callable)(key)), "getOrInsertComputed"],
  [iteratesPairs, Symbol.iterator],
);

export const SET = table(
  ...BOTH,
  [(view, method, [item], name) => stores(view, method, [item], name), "add"],
  [iterates, Symbol.iterator],
  [
    combines,
    "union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom",
  ],
);
