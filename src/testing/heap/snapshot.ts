// Reading V8's heap snapshot. Its text can be longer than the longest string, so it is taken in chunks,
// straight into typed arrays.
import os from "node:os";
import type { Readable } from "node:stream";
import v8 from "node:v8";
import { Heap, type Header } from "./heap.js";

const MB = 2 ** 20;
/** A larger heap takes minutes. */
const MOST_BYTES = 600 * MB;
/** The memory that it takes to read a heap of small objects, over the size of that heap. */
const OVERHEAD = 14;

/** The snapshot's text, as it is read from front to back. */
class Reader {
  readonly #stream: Readable;
  #chunk: Buffer = Buffer.alloc(0);
  #at = 0;

  constructor(options?: v8.HeapSnapshotOptions) {
    this.#stream = v8.getHeapSnapshot(options);
  }

  /** The whole text is there from the first read, so no timer is needed, which a test might fake. */
  #nextChunk(): Buffer | null {
    return this.#stream.read(MB) as Buffer | null;
  }

  #byte(): number {
    if (this.#at === this.#chunk.length) {
      const next = this.#nextChunk();
      if (!next) throw new Error("the heap snapshot ends too early");
      [this.#chunk, this.#at] = [next, 0];
    }
    return this.#chunk[this.#at++];
  }

  /** Reads past `mark`, whose first character does not come again in it. Gives the start of what it has passed. */
  through(mark: string): string {
    let text = "";
    for (let matched = 0; matched < mark.length;) {
      const byte = this.#byte();
      if (text.length < 2 ** 14) text += String.fromCharCode(byte);
      matched = byte === mark.charCodeAt(matched) ? matched + 1 : +(byte === mark.charCodeAt(0));
    }
    return text;
  }

  /** The next `count` whole numbers. */
  numbers(count: number): Uint32Array {
    const numbers = new Uint32Array(count);
    const isDigit = (byte: number) => byte >= 0x30 && byte <= 0x39;
    for (let at = 0; at < count; at++) {
      let [byte, number] = [this.#byte(), 0];
      while (!isDigit(byte)) byte = this.#byte();
      for (; isDigit(byte); byte = this.#byte()) number = number * 10 + byte - 0x30;
      numbers[at] = number;
    }
    return numbers;
  }

  rest(): Buffer {
    const chunks = [this.#chunk.subarray(this.#at)];
    for (let next; (next = this.#nextChunk());) chunks.push(next);
    return Buffer.concat(chunks);
  }
}

const [QUOTE, BACKSLASH] = [0x22, 0x5c];

/** Finds where each string of a list starts and ends. Few are ever needed, so none is decoded yet. */
function stringsIn(text: Buffer): (index: number) => string {
  const quotes: number[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === QUOTE) quotes.push(at);
    else if (text[at] === BACKSLASH) at++;
  }
  return (index) => {
    const quoted = text.toString("utf8", quotes[2 * index], quotes[2 * index + 1] + 1);
    return quoted.includes("\\") ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
  };
}

/** Holds the suspects' references while the snapshot is taken. */
const held = new WeakSet();
let snapshots = 0;

export interface Snapshot {
  readonly heap: Heap;
  /** The node of each suspect that is still there. */
  readonly suspects: (number | undefined)[];
}

export function whyUnreadable(): string | undefined {
  const size = v8.getHeapStatistics().used_heap_size;
  const free = (process as Partial<typeof process>).availableMemory?.() ?? os.freemem();
  const heap = `a heap of ${Math.round(size / MB)} MB`;
  if (size > MOST_BYTES) return `${heap} is over the limit of ${MOST_BYTES / MB} MB`;
  // macOS counts its caches as used, so a small heap is always tried.
  if (size > 100 * MB && size * OVERHEAD > free)
    return `there is too little memory to read ${heap}`;
}

/** The heap, or else the reason why it was not read. */
export function readHeap(
  suspects: WeakRef<object>[],
  options?: v8.HeapSnapshotOptions,
): Snapshot | string {
  const reason = whyUnreadable();
  if (reason) return reason;

  // The snapshot shows keys, so one that nothing else has marks the list.
  const mark = `ownership-ts suspects ${++snapshots}`;
  Reflect.set(held, mark, suspects);
  try {
    const reader = new Reader(options);
    const start = reader.through('nodes":[');
    const header = (JSON.parse(`${start}]}`) as { snapshot: Header }).snapshot;
    const { meta, node_count: nodeCount, edge_count: edgeCount } = header;
    const nodes = reader.numbers(nodeCount * meta.node_fields.length);
    reader.through("edges");
    const edges = reader.numbers(edgeCount * meta.edge_fields.length);
    reader.through('ings":[');
    const graph = new Heap(header, nodes, edges, stringsIn(reader.rest()));
    return { heap: graph, suspects: suspectsIn(graph, mark, suspects.length) };
  } finally {
    Reflect.deleteProperty(held, mark);
  }
}

function suspectsIn(heap: Heap, mark: string, count: number): (number | undefined)[] {
  const key = new RegExp(`^${mark}$`);
  for (let node = 0; node < heap.size; node++) {
    const mayHold = heap.typeOf(node) === "object" && heap.nameOf(node) === "WeakSet";
    const weaks = mayHold ? heap.follow(node, "property", key) : undefined;
    if (weaks === undefined) continue;
    const found = new Array<number | undefined>(count).fill(undefined);
    for (const edge of heap.edgesOf(weaks).filter((each) => heap.kindOf(each) === "element"))
      found[+heap.keyOf(edge)] = heap.follow(heap.targetOf(edge), "weak", /^/);
    return found;
  }
  throw new Error("the heap snapshot has a form that is not known");
}
