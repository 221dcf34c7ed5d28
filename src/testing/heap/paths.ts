// The shortest paths to some nodes, from the program's own variables where there is one.
import { isUsers } from "../../errors/stack.js";
import { isNodes, isRunner } from "../record/places.js";
import { ROOT, type Heap } from "./heap.js";
import { exportAt, isRealm, isVariable, type Scope } from "./scopes.js";

export interface Step {
  readonly from: number;
  readonly edge: number;
}

/** A file as a frame, to ask whose it is. */
export const frameOf = (file: string) => ({ name: "", file, line: 0, column: 0 });

/** V8 gives the value of a `WeakMap`'s entry an edge from the key, and another from the table. */
export const weakKeyOf = (key: string): string | undefined =>
  /part of key \(.* @(\d+)\) -> value/s.exec(key)?.[1];

/** Searches breadth first from `starts`, along the edges that hold their target and pass `test`. */
function search(
  heap: Heap,
  starts: Step[],
  targets: Set<number>,
  test: (from: number, edge: number) => boolean,
) {
  const [froms, edges] = [new Int32Array(heap.size).fill(-1), new Uint32Array(heap.size)];
  const queue = new Uint32Array(heap.size);
  let [length, missing] = [0, targets.size];
  const reach = (from: number, edge: number) => {
    const node = heap.targetOf(edge);
    if (froms[node] >= 0) return;
    [froms[node], edges[node], queue[length++]] = [from, edge, node];
    if (targets.has(node)) missing--;
  };
  for (const { from, edge } of starts) reach(from, edge);
  // With no target, `test` is shown every edge that can be reached.
  const isSurvey = !targets.size;
  const firsts = new Set(starts.map(({ edge }) => edge));
  for (let at = 0; at < length && (missing || isSurvey); at++) {
    const from = queue[at];
    for (let edge = heap.firstEdge(from); edge < heap.firstEdge(from + 1); edge++)
      if (
        (isSurvey || froms[heap.targetOf(edge)] < 0) &&
        holds(heap, from, edge) &&
        test(from, edge)
      )
        reach(from, edge);
  }
  return (node: number): Step[] | undefined => {
    if (froms[node] < 0) return undefined;
    const path = [{ from: froms[node], edge: edges[node] }];
    for (let last = path[0]; !firsts.has(last.edge); path.push(last))
      last = { from: froms[last.from], edge: edges[last.from] };
    return path.reverse();
  };
}

function holds(heap: Heap, from: number, edge: number): boolean {
  const kind = heap.kindOf(edge);
  if (kind !== "internal" || heap.typeOf(from) !== "array") return kind !== "weak";
  return !weakKeyOf(heap.keyOf(edge));
}

export const isGlobal = (heap: Heap, node: number): boolean =>
  heap.typeOf(node) === "object" && heap.follow(node, "internal", /^global_proxy$/) !== undefined;

/** Where Node keeps the callbacks that it is to call. What only they refer to is no root. */
const CALLBACKS =
  /^(_events|_onTimeout|_onImmediate|_timerArgs|<symbol kEvents>|reactions_or_result)$/;

/** The path to each of `targets`, if anything holds it. */
export function pathsTo(
  heap: Heap,
  scopes: Map<number, Scope>,
  targets: number[],
): (Step[] | undefined)[] {
  const owners = new Map<string, "user" | "package" | "runtime">();
  const ownerOf = (scope: number) => {
    const file = scopes.get(scope)?.file;
    if (file === undefined) return undefined;
    const frame = frameOf(file);
    if (!owners.has(file))
      owners.set(
        file,
        isUsers(frame)
          ? "user"
          : !file || isNodes(frame) || isRunner(frame)
            ? "runtime"
            : "package",
      );
    return owners.get(file);
  };
  const fromRoot = heap
    .edgesOf(ROOT)
    .filter((edge) => heap.kindOf(edge) !== "weak")
    .map((edge) => ({ from: ROOT, edge }));
  const globals = new Set<number>();
  for (let node = 0; node < heap.size; node++)
    if (heap.typeOf(node) === "hidden" && isRealm(heap, node))
      globals.add(heap.follow(node, "internal", /^global_object$/)!);

  // The program's roots are the first of its variables that Node and the runner lead to.
  const roots: Record<"user" | "package", Step[]> = { user: [], package: [] };
  const suspects = new Set(targets);
  search(heap, fromRoot, new Set(), (from, edge) => {
    if (suspects.has(from)) return false;
    const kind = heap.kindOf(edge);
    const owner = isVariable(heap, scopes, from, edge) ? ownerOf(from) : undefined;
    if (!owner && (kind === "element" || kind === "hidden") && heap.typeOf(from) !== "array")
      return true;
    const exported = exportAt(heap, from, edge);
    if (exported) roots.user.push({ from, edge });
    if (exported !== undefined) return false;
    const isShared = kind === "property" && (globals.has(from) || heap.keyOf(edge) === "exports");
    if (owner === "user") roots.user.push({ from, edge });
    else if (owner === "package" || isShared) roots.package.push({ from, edge });
    else return !CALLBACKS.test(heap.keyOf(edge));
    return false;
  });

  // From there a path keeps to data. By a class or a scope of the runtime's, all leads to all.
  const staysInData = (_: number, edge: number) => {
    const node = heap.targetOf(edge);
    if (globals.has(node)) return false;
    const kind = heap.kindOf(edge);
    if (kind === "property") return heap.keyOf(edge) !== "__proto__";
    if (kind !== "internal") return true;
    return (
      !/^(map|shared|feedback_cell|code|scope_info|extension|native_context)$/.test(
        heap.keyOf(edge),
      ) &&
      !isRealm(heap, node) &&
      ownerOf(node) !== "runtime"
    );
  };
  const paths = new Map<number, Step[]>();
  const tries = [
    [roots.user, staysInData],
    [roots.package, staysInData],
    [fromRoot, () => true],
  ] as const;
  for (const [starts, test] of tries) {
    const missing = new Set(targets.filter((node) => !paths.has(node)));
    if (!missing.size) break;
    const pathTo = search(heap, starts, missing, test);
    for (const node of missing) {
      const path = pathTo(node);
      if (path) paths.set(node, path);
    }
  }
  return targets.map((node) => paths.get(node));
}
