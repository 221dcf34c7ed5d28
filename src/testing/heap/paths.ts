// The shortest paths to some nodes, from the program's own variables where there is one.
import { originOf } from "../../errors/callers.js";
import { framesOutside, isUsers } from "../../errors/stack.js";
import { frameOf, isNodes, isRunner } from "../record/authors.js";
import { ROOT, type Heap } from "./heap.js";
import { exportAt, isRealm, isVariable, type Scope } from "./scopes.js";
import { Tree, type Step } from "./tree.js";

export const isGlobal = (heap: Heap, node: number): boolean =>
  heap.typeOf(node) === "object" && heap.follow(node, "internal", /^global_proxy$/) !== undefined;

/** Where Node keeps the callbacks that it is to call. What only they refer to is no root. */
const CALLBACKS = /^(_events|_onTimeout|_onImmediate|_timerArgs|<symbol kEvents>)$/;

/** From an object to its class and its code. Caches there lead from all to all. */
const CODE = /^(map|shared|feedback_cell|code|scope_info|properties|native_context)$/;

type Author = "user" | "package" | "runtime" | "engine";

/** Any copy of this library, and what loads modules for Vitest. */
const TOOLS = /^(ownership-ts|vite)$/;

export function authorOf(file: string): Author {
  const frame = frameOf(file);
  if (!file) return "engine";
  if (!framesOutside({ frames: [frame] }).length) return "runtime";
  if (isUsers(frame)) return "user";
  return isNodes(frame) || isRunner(frame) || TOOLS.test(originOf(frame)) ? "runtime" : "package";
}

const stepsFromRoot = (heap: Heap): Step[] =>
  heap
    .edgesOf(ROOT)
    .filter((edge) => heap.kindOf(edge) !== "weak")
    .map((edge) => ({ from: ROOT, edge }));

/** What is known of a heap before a path is looked for. */
export class Survey {
  readonly #authors = new Map<string, Author>();
  readonly #globals = new Set<number>();

  constructor(
    private readonly heap: Heap,
    private readonly scopes: Map<number, Scope>,
  ) {
    for (let node = 0; node < heap.size; node++)
      if (heap.typeOf(node) !== "string" && heap.typeOf(node) !== "object" && isRealm(heap, node))
        this.#globals.add(heap.follow(node, "internal", /^global_object$/)!);
  }

  /** Whose code `node` is the scope of, if it is one. */
  #authorOf(node: number): Author | undefined {
    const file = this.scopes.get(node)?.file;
    if (file !== undefined && !this.#authors.has(file)) this.#authors.set(file, authorOf(file));
    return this.#authors.get(file!);
  }

  /**
   * The program's roots, the best kind first: the first of the user's variables that Node and the runner
   * lead to, the callbacks that Node holds, and the first variables of packages.
   */
  roots(suspects: Set<number>): Step[][] {
    const { heap, scopes } = this;
    const [users, callbacks, others]: Step[][] = [[], [], []];
    new Tree(heap).addRoots(stepsFromRoot(heap)).grow((from, edge) => {
      const kind = heap.kindOf(edge);
      if (suspects.has(from) || (kind === "internal" && CODE.test(heap.keyOf(edge)))) return false;
      const author = isVariable(heap, scopes, from, edge) ? this.#authorOf(from) : undefined;
      const exported = exportAt(heap, from, edge);
      const key = kind === "property" ? heap.keyOf(edge) : "";
      if (author === "user" || exported) users.push({ from, edge });
      else if (CALLBACKS.test(key)) callbacks.push({ from, edge });
      else if (author === "package" || key === "exports" || (key && this.#globals.has(from)))
        others.push({ from, edge });
      else return exported === undefined;
      return false;
    });
    return [users, callbacks, others];
  }

  /** From a root, a path keeps to data. By a class or a scope of the runtime's, all leads to all. */
  readonly staysInData = (_: number, edge: number): boolean => {
    const { heap } = this;
    const [node, kind] = [heap.targetOf(edge), heap.kindOf(edge)];
    if (
      this.#globals.has(node) ||
      (heap.typeOf(node) === "object" && heap.nameOf(node) === "process")
    )
      return false;
    if (kind !== "internal") return kind !== "property" || heap.keyOf(edge) !== "__proto__";
    if (CODE.test(heap.keyOf(edge)) || this.#authorOf(node) === "runtime") return false;
    return !/^system \/ (NativeContext|SourceTextModule)/.test(heap.nameOf(node));
  };
}

/** The path to each of `targets`, if anything holds it. */
export function pathsTo(
  heap: Heap,
  scopes: Map<number, Scope>,
  targets: number[],
): (Step[] | undefined)[] {
  const survey = new Survey(heap, scopes);
  const fromRoot = stepsFromRoot(heap);
  const paths = new Map<number, Step[]>();
  for (const starts of [...survey.roots(new Set(targets)), fromRoot]) {
    const missing = targets.filter((node) => !paths.has(node));
    if (!missing.length) break;
    const tree = new Tree(heap).addRoots(starts);
    const test = starts === fromRoot ? () => true : survey.staysInData;
    for (const node of missing) {
      tree.grow(
        (from, edge) => !tree.has(heap.targetOf(edge)) && test(from, edge),
        () => tree.has(node),
      );
      if (tree.has(node)) paths.set(node, tree.pathTo(node));
    }
  }
  return targets.map((node) => paths.get(node));
}
