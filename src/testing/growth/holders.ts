// One snapshot of a series, and the objects in it that have grown since the earlier ones.
import { chainsAlong, type Chain } from "../heap/chain.js";
import { fileOf, isVariable, scopesOf, type Scope } from "../heap/scopes.js";
import { readHeap } from "../heap/snapshot.js";
import type { Step, Tree } from "../heap/tree.js";
import { running } from "../record/check.js";
import type { Census } from "./census.js";
import { programIn } from "./program.js";
import { Weights, type Earlier, type Gain } from "./weights.js";

/** An object, a string or a list that grows. It knows objects by their ids, and keeps no snapshot alive. */
export interface Holder extends Omit<Gain, "node"> {
  readonly chain: Chain;
  /** The same for the two ends of a list, and for holders whose chains differ only in keys. */
  readonly thing: string;
  /** Missing for a string. */
  readonly id: number | undefined;
  /** The objects that it hangs from, the nearest first. */
  readonly owners: number[];
  /** The property of its nearest owner that holds it. */
  readonly property: string | undefined;
  /** If a variable or a private field holds it: a function that can see that. */
  readonly neighbour: { readonly id: number; readonly file: string } | undefined;
}

const MOST_OWNERS = 4;
/** Each takes a few walks of the heap. */
const MOST_HOLDERS = 30;

/** Reads the heap. `earlier` are the snapshots of the series so far. */
export function weigh({ large }: Census, earlier: Earlier[]): Weights {
  const records = [...running].flatMap((check) => [check, check.watched]);
  const weaks = [...large.map(({ weak }) => weak), ...records.map((record) => new WeakRef(record))];
  const snapshot = readHeap(weaks, { exposeNumericValues: true });
  if (typeof snapshot === "string") throw new Error(`growth cannot be judged: ${snapshot}`);
  const { heap, suspects } = snapshot;
  const scopes = scopesOf(heap);
  const newest = earlier[0]?.newest ?? Infinity;
  const tree = programIn(heap, scopes, newest, new Set(suspects.slice(large.length)));
  return new Weights(
    tree,
    scopes,
    new Map(large.map(({ entries }, at) => [suspects[at], entries])),
  );
}

function neighbourOf(
  { heap }: Tree,
  scopes: Map<number, Scope>,
  path: Step[],
): Holder["neighbour"] {
  const { from, edge } = path.at(-1)!;
  if (heap.kindOf(edge) === "property") {
    const type = heap.follow(
      heap.follow(from, "property", /^__proto__$/),
      "property",
      /^constructor$/,
    );
    const isPrivate = heap.keyOf(edge).startsWith("#") && type !== undefined;
    return isPrivate ? { id: heap.idOf(type), file: fileOf(heap, type) } : undefined;
  }
  // The engine may keep a variable in a cell of its own.
  const variable = path
    .slice(-2)
    .findLast((step) => isVariable(heap, scopes, step.from, step.edge));
  const scope = variable && scopes.get(variable.from);
  return scope && { id: heap.idOf(scope.closure), file: scope.file };
}

/** One holder for the gains that are parts of one thing. */
function merged(holders: Holder[]): Holder[] {
  const byThing = new Map<string, Holder>();
  for (const holder of holders) {
    const first = byThing.get(holder.thing);
    const sum = first && {
      bytes: first.bytes + holder.bytes,
      entries: first.entries + holder.entries,
    };
    byThing.set(holder.thing, { ...(first ?? holder), ...sum });
  }
  return [...byThing.values()];
}

export function holdersOf({ tree, scopes }: Weights, gains: Gain[]): Holder[] {
  const { heap } = tree;
  const largest = gains.toSorted((a, b) => b.bytes - a.bytes).slice(0, MOST_HOLDERS);
  const shown = gains.filter((gain) => largest.includes(gain));
  const paths = shown.map(({ node }) => tree.pathTo(node));
  const chains = chainsAlong(heap, scopes, paths);
  const isObject = (node: number) =>
    /^(object|closure)$/.test(heap.typeOf(node)) && !scopes.has(node);
  return merged(
    shown.map(({ node, ...gain }, at) => {
      const path = paths[at];
      const { from, edge } = path.at(-1)!;
      const shape =
        heap.follow(node, "internal", /^shared$/) ?? heap.follow(node, "internal", /^map$/);
      const owners = path
        .map(({ from }) => from)
        .filter(isObject)
        .reverse()
        .slice(0, MOST_OWNERS);
      return {
        ...gain,
        chain: chains[at],
        thing: gain.isList && isObject(node) ? `${from} ${shape}` : chains[at].shape,
        id: isObject(node) ? heap.idOf(node) : undefined,
        owners: owners.map((owner) => heap.idOf(owner)),
        property: heap.kindOf(edge) === "property" ? heap.keyOf(edge) : undefined,
        neighbour: neighbourOf(tree, scopes, path),
      };
    }),
  );
}
