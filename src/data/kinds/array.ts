import { runSteps } from "../../core/steps.js";
import { run } from "../../view/invoke.js";
import { lenderOf, stateOf } from "../../view/state.js";
import {
  callsBack,
  generic,
  OBJECT_ROWS,
  sought,
  table,
  writes,
  type Receiver,
  type Row,
} from "./rows.js";
import { alias } from "../nested/containers.js";
import type { Paths } from "../nested/paths.js";
import { planRemoval } from "../nested/removal.js";
import { admit, store } from "../store.js";

const itemsOf = (view: Receiver) => view.bare as unknown[];

/** Looks for its first argument. The view of a resource is stored as it is, and stands for that. */
const searches: Row = (view, method, args) => {
  view.loan.read();
  const items = itemsOf(view);
  const item = sought(view, args[0], (each) => items.includes(each));
  const isResource = item !== args[0] && stateOf(args[0])?.shallow;
  const list = isResource ? items.map((each) => lenderOf(each)?.bare ?? each) : items;
  return method.call(list, item, ...args.slice(1));
};

/** Stores its arguments from the `first` on, at the index that `place` gives. */
const stores =
  (first: number, place: (length: number, args: unknown[]) => unknown): Row =>
  (view, method, args) => {
    view.loan.write();
    const { cell, bare: container } = view;
    const added = admit(cell, args.slice(first));
    const key = place(itemsOf(view).length, args);
    return store(cell, { container, added, removed: [], key }, (moved) =>
      run(view, method, first ? [...args.slice(0, first), ...moved] : moved),
    );
  };

/** As `row`, and what that takes out is the caller's, bare. `items` finds those in its result. */
const handsBack =
  (row: Row, items: (result: unknown) => unknown[]): Row =>
  (view, ...call) => {
    const result = row(view, ...call);
    const paths = view.cell.whole.paths as Paths | undefined;
    if (paths) for (const item of items(result)) paths.unlink(view.bare, item);
    return result;
  };

/** An index as arrays take it: from the end if it is negative, and never out of bounds. */
function clamp(index: unknown, length: number, fallback: number): number {
  const whole = index === undefined ? fallback : Math.trunc(index as number) || 0;
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length);
}

const fills: Row = (view, method, [value, from, to]) => {
  view.loan.write();
  const { cell } = view;
  const container = itemsOf(view);
  const start = clamp(from, container.length, 0);
  const end = clamp(to, container.length, Infinity);
  // An owner that would be stored nowhere stays the caller's.
  if (start >= end) return view.proxy;
  const added = admit(cell, [value]);
  const removed = cell.whole.nested ? container.slice(start, end) : [];
  store(cell, { container, added, removed, key: start }, (moved) => {
    run(view, method, [moved[0], start, end]);
    if (end - start > 1) alias(moved, cell);
  });
  // One addition now stands in several places, which is simplest found afresh.
  if (end - start > 1 && typeof value === "object") cell.whole.paths = undefined;
  return view.proxy;
};

const copiesWithin: Row = (view, method, args) => {
  view.loan.write();
  const { whole } = view.cell;
  const container = itemsOf(view);
  const [key, start, end] = [0, 0, Infinity].map((fallback, at) =>
    clamp(args[at], container.length, fallback),
  );
  const count = whole.nested ? Math.max(Math.min(end - start, container.length - key), 0) : 0;
  const added = container.slice(start, start + count);
  alias(added, whole);
  const removed = container.slice(key, key + count);
  const drops = planRemoval(whole, { container, added, removed, key });
  run(view, method, [key, start, end]);
  runSteps(drops);
  return view.proxy;
};

export const ARRAY = table(
  OBJECT_ROWS,
  [
    generic,
    `at concat entries every filter find findIndex findLast findLastIndex flat flatMap forEach join
    keys map reduce reduceRight slice some toReversed toSorted toSpliced values with`,
    Symbol.iterator,
  ],
  [searches, "includes indexOf lastIndexOf"],
  [writes, "reverse"],
  [callsBack(writes), "sort"],
  [stores(0, (length) => length), "push"],
  [stores(0, () => 0), "unshift"],
  [handsBack(writes, (item) => [item]), "pop shift"],
  [
    handsBack(
      stores(2, (_, [start]) => start),
      (items) => items as unknown[],
    ),
    "splice",
  ],
  [fills, "fill"],
  [copiesWithin, "copyWithin"],
);
