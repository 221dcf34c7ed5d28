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
    for (let node = 0; node < heap.size; node++)
      if (heap.typeOf(node) !== "native") newest = Math.max(newest, heap.idOf(node));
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

  /** The innermost objects that have gained at least `least` bytes from each snapshot to the next. */
  gainsSince(earlier: Earlier[], least: number): Gain[] {
    const { heap } = this.tree;
    const gains: Gain[] = [];
    /** For each node, what the growing objects under it have gained in each round. */
    const explained = new Map<number, number[]>();
    for (const node of this.tree.nodes.toReversed()) {
      let below = explained.get(node);
      const key = this.#keyIn(earlier, node);
      if (key) {
        const weights = [...earlier.map(({ tally }) => tally.get(key) ?? 0), this.#weights[node]];
        const rounds = earlier.map((_, at) => weights[at + 1] - weights[at]);
        const own = rounds.map((bytes, at) => bytes - (below?.[at] ?? 0));
        if (own.every((bytes) => bytes >= least)) {
          const entries = this.#entries[node] - (earlier.at(-1)!.tally.get(-key) ?? 0);
          const isList = !!this.#isLink[node];
          gains.push({
            node,
            bytes: own.at(-1)!,
            entries,
            isSame: key === heap.idOf(node),
            isList,
          });
          below = rounds;
        }
      }
      const parent = this.tree.parentOf(node);
      if (below && parent !== undefined)
        explained.set(
          parent,
          below.map((bytes, at) => bytes + (explained.get(parent)?.[at] ?? 0)),
        );
    }
    return gains.reverse();
  }
}
