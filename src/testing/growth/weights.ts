// How much hangs from each object of the program, and which objects have gained since earlier snapshots.
import type { Heap } from "../heap/heap.js";
import type { Scope } from "../heap/scopes.js";
import type { Tree } from "../heap/tree.js";
import { linksIn } from "./links.js";
import { Tally } from "./tally.js";

/** What an entry weighs. The engine's table for it grows in leaps, and is not counted. */
export const ENTRY_BYTES = 8;

/** The nodes that a program has a name for. What the engine's own gain counts for the one above. */
const VALUES = /^(object|closure|(concatenated |sliced )?string)$/;

/** What is kept of a snapshot: weights by `keys`, and entries by their negatives. */
export interface Earlier {
  /** The highest id. */
  readonly newest: number;
  readonly tally: Tally;
}

/** An object that has gained in each round, beside what its growing parts have. */
export interface Gain {
  readonly node: number;
  /** In the last round. */
  readonly bytes: number;
  readonly entries: number;
  /** Whether it is the same object in each snapshot, and not one that has taken another's place. */
  readonly isSame: boolean;
  readonly isList: boolean;
  /** The id of the collection that has most of the gain, if one has: itself, or a younger one under it. */
  readonly collection: number | undefined;
}

function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < Math.min(text.length, 64); at++)
    hash = (hash * 31 + text.charCodeAt(at)) % 2_097_143;
  return hash;
}

function keysIn(heap: Heap, node: number): number {
  let count = 0;
  for (let edge = heap.firstEdge(node); edge < heap.firstEdge(node + 1); edge++)
    if (heap.kindOf(edge) === "property" || heap.kindOf(edge) === "element") count++;
  return count;
}

export class Weights {
  readonly #weights: Float64Array;
  readonly #entries: Uint32Array;
  readonly #isLink: Uint8Array;

  /** `items` has the number of items of each large collection, under its node. */
  constructor(
    readonly tree: Tree,
    readonly scopes: Map<number, Scope>,
    items: Map<number | undefined, number>,
  ) {
    const { heap } = tree;
    this.#weights = new Float64Array(heap.size);
    this.#entries = new Uint32Array(heap.size);
    this.#isLink = linksIn(tree);
    for (const node of tree.nodes.toReversed()) {
      const type = heap.typeOf(node);
      if (type === "object" || type === "closure")
        this.#entries[node] = items.get(node) ?? keysIn(heap, node);
      this.#weights[node] +=
        (type === "array" || type === "hidden" ? 0 : heap.bytesOf(node)) +
        ENTRY_BYTES * this.#entries[node];
      const parent = tree.parentOf(node);
      if (parent !== undefined) this.#weights[parent] += this.#weights[node];
    }
  }

  #isValue(node: number): boolean {
    return VALUES.test(this.tree.heap.typeOf(node)) && !this.scopes.has(node);
  }

  /** A key for the variable or the property that holds `node`, by which its successor is known. */
  #slotOf(node: number): number | undefined {
    const { heap } = this.tree;
    const { from, edge } = this.tree.stepTo(node);
    if (this.#isLink[from] || heap.typeOf(from) === "array" || heap.kindOf(edge) === "element")
      return undefined;
    // An id is below 2 ** 32, and the half keeps this apart from those.
    return heap.idOf(from) * 2 ** 21 + hashOf(heap.keyOf(edge)) + 0.5;
  }

  /** What a later snapshot is compared with. */
  summary(): Earlier {
    const { heap } = this.tree;
    const values = this.tree.nodes.filter((node) => this.#isValue(node));
    const tally = new Tally(4 * values.length);
    for (const node of values) {
      for (const key of [heap.idOf(node), this.#slotOf(node)]) {
        if (!key) continue;
        tally.set(key, this.#weights[node]);
        if (this.#entries[node]) tally.set(-key, this.#entries[node]);
      }
    }
    let newest = 0;
    // Those of the heap's objects are odd and count up. Node's native objects have their addresses.
    for (let node = 0; node < heap.size; node++)
      if (heap.idOf(node) % 2) newest = Math.max(newest, heap.idOf(node));
    return { newest, tally };
  }

  /** The key under which `earlier` snapshots know `node`, or what was in its place. */
  #keyIn(earlier: Earlier[], node: number): number | undefined {
    const { heap } = this.tree;
    const id = heap.idOf(node);
    if (!this.#isValue(node)) return undefined;
    if (!this.#isLink[node] && earlier.every(({ tally }) => tally.get(id) !== undefined)) return id;
    return heap.idOf(this.tree.stepTo(node).from) <= earlier[0].newest
      ? this.#slotOf(node)
      : undefined;
  }

  /** What `node` has gained since the `latest` snapshot, if it is the same collection and has more entries. */
  #gainAsCollection({ tally }: Earlier, node: number): number {
    const id = this.tree.heap.idOf(node);
    const weight = tally.get(id);
    const hasMore = this.#entries[node] - (tally.get(-id) ?? 0) > 1;
    return weight !== undefined && hasMore ? this.#weights[node] - weight : 0;
  }

  /** The innermost objects that have gained at least `least` bytes from each snapshot to the next. */
  gainsSince(earlier: Earlier[], least: number): Gain[] {
    const { heap } = this.tree;
    const gains: Gain[] = [];
    /** For each node, what the growing objects under it have gained in each round. */
    const explained = new Map<number, number[]>();
    /** For each node, the collection under it that has gained most, and is no gain of its own. */
    const busiest = new Map<number, { id: number; bytes: number }>();
    for (const node of this.tree.nodes.toReversed()) {
      let below = explained.get(node);
      const gained = this.#gainAsCollection(earlier.at(-1)!, node);
      let busy = gained > 0 ? { id: heap.idOf(node), bytes: gained } : busiest.get(node);
      const key = this.#keyIn(earlier, node);
      if (key) {
        const weights = [...earlier.map(({ tally }) => tally.get(key) ?? 0), this.#weights[node]];
        const rounds = earlier.map((_, at) => weights[at + 1] - weights[at]);
        const own = rounds.map((bytes, at) => bytes - (below?.[at] ?? 0));
        if (own.every((bytes) => bytes >= least)) {
          const entries = this.#entries[node] - (earlier.at(-1)!.tally.get(-key) ?? 0);
          const isList = !!this.#isLink[node];
          const bytes = own.at(-1)!;
          const collection = busy && busy.bytes > bytes / 2 ? busy.id : undefined;
          gains.push({ node, bytes, entries, isSame: key === heap.idOf(node), isList, collection });
          busy = undefined;
          below = rounds;
        }
      }
      const parent = this.tree.parentOf(node);
      if (parent === undefined) continue;
      if (busy && busy.bytes > (busiest.get(parent)?.bytes ?? 0)) busiest.set(parent, busy);
      if (below)
        explained.set(
          parent,
          below.map((bytes, at) => bytes + (explained.get(parent)?.[at] ?? 0)),
        );
    }
    return gains.reverse();
  }
}
