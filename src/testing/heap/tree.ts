// The shortest ways into a heap from some of its edges, as a tree.
import type { Heap } from "./heap.js";

export interface Step {
  readonly from: number;
  readonly edge: number;
}

export type EdgeTest = (from: number, edge: number) => boolean;

/** V8 gives the value of a `WeakMap`'s entry an edge from the key, and another from the table. */
export const weakTableOf = (key: string): string | undefined =>
  key.endsWith(")") ? / pair in WeakMap \(table @(\d+)\)$/.exec(key)?.[1] : undefined;

function holds(heap: Heap, from: number, edge: number): boolean {
  const kind = heap.kindOf(edge);
  if (kind !== "internal" || heap.typeOf(from) !== "array") return kind !== "weak";
  return !weakTableOf(heap.keyOf(edge));
}

export class Tree {
  readonly #froms: Int32Array;
  readonly #edges: Uint32Array;
  readonly #isRoot: Uint8Array;
  readonly #order: Uint32Array;
  #size = 0;
  #done = 0;

  constructor(readonly heap: Heap) {
    this.#froms = new Int32Array(heap.size).fill(-1);
    this.#edges = new Uint32Array(heap.size);
    this.#isRoot = new Uint8Array(heap.size);
    this.#order = new Uint32Array(heap.size);
  }

  /** Each node after its parent. */
  get nodes(): Uint32Array {
    return this.#order.subarray(0, this.#size);
  }

  has(node: number): boolean {
    return this.#froms[node] >= 0;
  }

  /** The last step of the way to `node`. */
  stepTo(node: number): Step {
    return { from: this.#froms[node], edge: this.#edges[node] };
  }

  parentOf(node: number): number | undefined {
    return this.#isRoot[node] ? undefined : this.#froms[node];
  }

  pathTo(node: number): Step[] {
    const path: Step[] = [];
    for (let at: number | undefined = node; at !== undefined; at = this.parentOf(at))
      path.push(this.stepTo(at));
    return path.reverse();
  }

  /** Takes in the target of an edge, unless it has that. Says whether it is new. */
  add(from: number, edge: number): boolean {
    const node = this.heap.targetOf(edge);
    if (this.has(node)) return false;
    this.#froms[node] = from;
    this.#edges[node] = edge;
    this.#order[this.#size++] = node;
    return true;
  }

  addRoots(steps: Step[]): this {
    for (const { from, edge } of steps)
      if (this.add(from, edge)) this.#isRoot[this.heap.targetOf(edge)] = 1;
    return this;
  }

  /** Goes on breadth first, along the edges that hold their target and pass `test`. */
  grow(test: EdgeTest, isDone = () => false): void {
    const { heap } = this;
    while (this.#done < this.#size && !isDone()) {
      const from = this.#order[this.#done++];
      for (let edge = heap.firstEdge(from); edge < heap.firstEdge(from + 1); edge++)
        if (holds(heap, from, edge) && test(from, edge)) this.add(from, edge);
    }
  }
}
