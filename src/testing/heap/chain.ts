// A path through the heap in the program's own words, without V8's nodes.
import { asPath } from "../record/places.js";
import type { Heap } from "./heap.js";
import { exportAt, isVariable, keyBefore, scopesOf, type Scope } from "./scopes.js";
import { Variables } from "./variables.js";
import { authorOf, isGlobal, pathsTo } from "./paths.js";
import { holdInspector } from "./inspector.js";
import { weakTableOf, type Step } from "./tree.js";
import type { Snapshot } from "./snapshot.js";

export interface Chain {
  readonly text: string;
  /** The same for the chains that differ only in keys and indices. */
  readonly shape: string;
  /** The files of its variables, the nearest to the object first. */
  readonly files: string[];
  /** What a report says of it. */
  readonly lines: string[];
}

const ARROW = " → ";
const quoted = (text: string) => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

/** Whether `node` holds the calls of a mock of `node:test`, Jest, Vitest or Sinon. */
export function isMockRecord(heap: Heap, node: number): boolean {
  const has = (name: RegExp) => heap.follow(node, "property", name) !== undefined;
  return (
    heap.nameOf(node) === "MockFunctionContext" ||
    (has(/^calls$/) && has(/^(results|invocationCallOrder)$/)) ||
    has(/^callIds$/)
  );
}

/** Each step gives a piece of text. One that starts with an arrow begins a new link. */
class Wording {
  constructor(
    private readonly heap: Heap,
    private readonly scopes: Map<number, Scope>,
    private readonly variables: Variables,
    private readonly path: Step[],
    /** Whether the path leads to one of many things in a table, and not to a table. */
    private readonly endsInEntry: boolean,
  ) {}

  of(at: number): string {
    const { heap, path } = this;
    const { from, edge } = path[at];
    const [kind, key, type, name] = [
      heap.kindOf(edge),
      heap.keyOf(edge),
      heap.typeOf(from),
      heap.nameOf(from),
    ];
    if (kind === "context") return ARROW + key;
    if (isVariable(heap, this.scopes, from, edge)) return ARROW + this.#inBlock(at);
    if (kind === "internal" && weakTableOf(key)) return `${ARROW}its value in a WeakMap`;
    if (type === "closure" && /^(bound_|bindings)/.test(key))
      return `${ARROW}bound function${ARROW}${key === "bound_this" ? "this" : key === "bound_function" ? "its function" : "an argument"}`;
    if (type === "closure" && key === "context") return `${ARROW}closure ${name || "(anonymous)"}`;
    if (type === "array" || type === "hidden") return this.#inTable(at);
    if (type !== "object" && type !== "closure" && type !== "regexp") return "";
    if (kind === "element") return `[${key}]`;
    if (kind === "property" || kind === "shortcut") return this.#property(at, key);
    if (name === "Promise") return `${ARROW}a promise`;
    if (!/Generator$|AsyncFunctionObject$/.test(name)) return "";
    const paused = heap.follow(from, "internal", /^function$/);
    const call = `${ARROW}a pending call of ${(paused !== undefined && heap.nameOf(paused)) || "a function"}`;
    return (
      call +
      (key === "receiver"
        ? `${ARROW}this`
        : key === "parameters_and_registers"
          ? `${ARROW}a local variable`
          : "")
    );
  }

  #inBlock(at: number): string {
    const { heap, path } = this;
    // The engine may keep the variable in a cell of its own.
    const step = heap.nameOf(heap.targetOf(path[at].edge)).startsWith("system /")
      ? path[at + 1]
      : path[at];
    const { closure } = this.scopes.get(path[at].from)!;
    return (step && this.variables.nameOf(closure, heap.targetOf(step.edge))) ?? "a variable";
  }

  #property(at: number, key: string): string {
    const { heap, path } = this;
    const { from } = path[at];
    if (isMockRecord(heap, from)) return `${ARROW}a mock's record.${key.replace("#", "")}`;
    if (isGlobal(heap, from)) return `${ARROW}globalThis${member(key)}`;
    if (!at && /^(_events|<symbol kEvents>|exports)$/.test(key))
      return ARROW + heap.nameOf(from) + member(key);
    if (/^_(onTimeout|timerArgs)$/.test(key)) return `${ARROW}a pending timer`;
    if (/^<symbol.*stack|^<symbol>$/.test(key) && heap.nameOf(from).endsWith("Error"))
      return `${ARROW}the stack trace of an error`;
    // The last step out of a plain object is most often an entry of a table.
    return this.endsInEntry && at === path.length - 1 && heap.nameOf(from) === "Object" && at > 0
      ? `[${quoted(key)}]`
      : member(key);
  }

  /** A step out of the table of a map, a set or a module's exports, where a value follows its key. */
  #inTable(at: number): string {
    const { heap, path } = this;
    const { from, edge } = path[at];
    const owner = at ? heap.nameOf(path[at - 1].from) : "";
    const exported = exportAt(heap, from, edge);
    if (exported) return ARROW + exported;
    const key = keyBefore(heap, from, edge);
    const isText = key !== undefined && heap.typeOf(key) === "string";
    const isKey =
      edge + 1 < heap.firstEdge(from + 1) && keyBefore(heap, from, edge + 1) !== undefined;
    if (!at || heap.keyOf(path[at - 1].edge) !== "table") return "";
    if (owner.endsWith("Set")) return `${ARROW}an item of the ${owner}`;
    if (isText) return `.get(${quoted(heap.nameOf(key))})`;
    return key === undefined && isKey
      ? `${ARROW}a key of the ${owner}`
      : `${ARROW}an entry of the ${owner}`;
  }
}

function member(key: string): string {
  const symbol = /^<symbol (.*)>$/.exec(key)?.[1];
  if (symbol) return `[${symbol}]`;
  return /^#?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key) ? `.${key}` : `[${quoted(key)}]`;
}

/** Says the ways of Node and the runners as their users know them. */
const IDIOMS: [RegExp, string][] = [
  [/\._events(?:\.([^ .[]+)|\["(.*?)"]|\[(.*?)])(\[\d+])?/g, `${ARROW}listeners of "$1$2$3"`],
  [/\[kEvents]\.get\((".*?")\)(\.next|\.listener|\.callback)+/g, `${ARROW}listeners of $1`],
  // The wrapper that `once` makes.
  [/(listeners of ".*?")(\.listener| → bound function → this\.listener)/g, "$1"],
  // How Vitest compiles an import, and the getter of an export.
  [/ → __vi(te_ssr)?_import_\d+__(\.\w+$|\["get .*?"] → closure [^→]*(?= →))?/g, ""],
  [/^.*( → a pending timer| → globalThis)/, "$1"],
  [/( → its value in a WeakMap|\.mock|\[[^\]]*])+( → a mock's)/, "$2"],
  // The engine's own functions, which resolve a promise and resume an `await`.
  [/( → a promise → closure \(anonymous\) → a variable)+( → a promise)/g, "$2"],
  [/ → closure \(anonymous\)( → a pending call)/g, "$1"],
  [/( → a promise)+/g, "$1"],
];

/** How many links of a long chain are shown at each of its ends. */
const ENDS = 6;

function chainOf(heap: Heap, scopes: Map<number, Scope>, path: Step[], wording: Wording): Chain {
  const fileAt = ({ from, edge }: Step) =>
    isVariable(heap, scopes, from, edge) ? scopes.get(from)?.file : undefined;
  const pieces = path.map((_, at) => wording.of(at));
  const whole = IDIOMS.reduce((text, idiom) => text.replace(...idiom), pieces.join(""));
  // A path that has no variable to start from starts at the class of its first object.
  const first = path[pieces.findIndex(Boolean)] as Step | undefined;
  const named = whole.startsWith(ARROW)
    ? whole.slice(ARROW.length)
    : first
      ? heap.nameOf(first.from) + whole
      : "the runtime itself";
  const links = named.replace(/((\.\w+)\2{3})\2+/g, "$1…").split(ARROW);
  if (links.length > 2 * ENDS + 1) links.splice(ENDS, links.length - 2 * ENDS, "…");
  const text = links.join(ARROW);
  const files = [...new Set(path.flatMap((step) => fileAt(step) ?? []))]
    .filter((file) => ["user", "package"].includes(authorOf(file)))
    .reverse();
  const lines = [`held by: ${text}`];
  if (files.length) lines.push(`the last variable there is in: ${asPath(files[0])}`);
  if (text.includes("a mock's record"))
    lines.push("a mock keeps what it was called with: clear it first");
  const shape = text
    .replace(/\[(\d+|".*?")]|\.get\(".*?"\)/g, "[]")
    .replace(/(\.\w+)\1*…?/g, "$1")
    .replace(/(listeners of ".*?")\[]/g, "$1");
  return { text, shape, files, lines };
}

/** The chain for each of `paths`, which by default lead to holders. */
export function chainsAlong(
  heap: Heap,
  scopes: Map<number, Scope>,
  paths: Step[][],
  { endsInEntry = false } = {},
): Chain[] {
  const variables = new Variables(heap);
  const release = holdInspector();
  try {
    return paths.map((path) =>
      chainOf(heap, scopes, path, new Wording(heap, scopes, variables, path, endsInEntry)),
    );
  } finally {
    release();
  }
}

/** The chain to each suspect, if anything holds it. */
export function chainsTo({ heap, suspects }: Snapshot): (Chain | undefined)[] {
  const scopes = scopesOf(heap);
  const present = suspects.filter((node) => node !== undefined);
  const paths = pathsTo(heap, scopes, present).filter((path) => path !== undefined);
  const chains = chainsAlong(heap, scopes, paths, { endsInEntry: true });
  const byNode = new Map(paths.map((path, at) => [heap.targetOf(path.at(-1)!.edge), chains[at]]));
  return suspects.map((node) => byNode.get(node!));
}
