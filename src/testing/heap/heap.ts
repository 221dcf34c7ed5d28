// A heap snapshot as a graph. A node and an edge are each known by their number.

export interface Header {
  readonly node_count: number;
  readonly edge_count: number;
  readonly meta: {
    readonly node_fields: string[];
    readonly edge_fields: string[];
    readonly node_types: [string[]];
    readonly edge_types: [string[]];
  };
}

export const ROOT = 0;

export class Heap {
  readonly size: number;
  readonly #header: Header;
  readonly #nodes: Uint32Array;
  /** Three numbers for each: its type, its name or index, and where its target is in `#nodes`. */
  readonly #edges: Uint32Array;
  readonly #string: (index: number) => string;
  readonly #strings = new Map<number, string>();
  readonly #width: number;
  /** The edges of a node run from its entry here up to the next node's. */
  readonly #firstEdge: Uint32Array;

  constructor(
    header: Header,
    nodes: Uint32Array,
    edges: Uint32Array,
    string: (index: number) => string,
  ) {
    const fields = header.meta.node_fields;
    this.size = header.node_count;
    this.#header = header;
    this.#nodes = nodes;
    this.#edges = edges;
    this.#string = string;
    this.#width = fields.length;
    this.#firstEdge = new Uint32Array(this.size + 1);
    const counts = fields.indexOf("edge_count");
    for (let node = 0; node < this.size; node++)
      this.#firstEdge[node + 1] = this.#firstEdge[node] + nodes[node * fields.length + counts];
  }

  #text(index: number): string {
    let text = this.#strings.get(index);
    if (text !== undefined) return text;
    text = this.#string(index);
    // The keys of a large table would be as many as its entries.
    if (this.#strings.size < 2 ** 18) this.#strings.set(index, text);
    return text;
  }

  /** Such as "object", "closure", "string" or "hidden". */
  typeOf(node: number): string {
    return this.#header.meta.node_types[0][this.#nodes[node * this.#width]];
  }

  /** The class of an object, the name of a function, or the text of a string. */
  nameOf(node: number): string {
    return this.#text(this.#nodes[node * this.#width + 1]);
  }

  idOf(node: number): number {
    return this.#nodes[node * this.#width + 2];
  }

  /** Its own size, without what it refers to. */
  bytesOf(node: number): number {
    return this.#nodes[node * this.#width + 3];
  }

  /** Whether two nodes have one type and one name. */
  isSameClass(a: number, b: number): boolean {
    const [nodes, width] = [this.#nodes, this.#width];
    return nodes[a * width] === nodes[b * width] && nodes[a * width + 1] === nodes[b * width + 1];
  }

  /** Whether two edges have one kind and one key. */
  isSameKey(a: number, b: number): boolean {
    const edges = this.#edges;
    return edges[a * 3] === edges[b * 3] && edges[a * 3 + 1] === edges[b * 3 + 1];
  }

  firstEdge(node: number): number {
    return this.#firstEdge[node];
  }

  edgesOf(node: number): number[] {
    const first = this.#firstEdge[node];
    return Array.from({ length: this.#firstEdge[node + 1] - first }, (_, at) => first + at);
  }

  /** Such as "property", "element", "context" for a variable, "internal" or "weak". */
  kindOf(edge: number): string {
    return this.#header.meta.edge_types[0][this.#edges[edge * 3]];
  }

  keyOf(edge: number): string {
    const kind = this.kindOf(edge);
    const key = this.#edges[edge * 3 + 1];
    return kind === "element" || kind === "hidden" ? String(key) : this.#text(key);
  }

  targetOf(edge: number): number {
    return this.#edges[edge * 3 + 2] / this.#width;
  }

  /** What `node` has under the first of its edges of that `kind` whose key matches. */
  follow(node: number | undefined, kind: string, key: RegExp): number | undefined {
    if (node === undefined) return undefined;
    for (let edge = this.#firstEdge[node]; edge < this.#firstEdge[node + 1]; edge++)
      if (this.kindOf(edge) === kind && key.test(this.keyOf(edge))) return this.targetOf(edge);
  }
}
