// The part of a heap that is the program's: what its variables lead to, through data.
import { isMockRecord } from "../heap/chain.js";
import type { Heap } from "../heap/heap.js";
import { Survey } from "../heap/paths.js";
import type { Scope } from "../heap/scopes.js";
import { Tree, weakTableOf, type EdgeTest, type Step } from "../heap/tree.js";

const ENGINES = /^system \/ (Map$|NativeContext|CallSiteInfo|Weak\w*Array)|^AsyncContextFrame$/;

/** Code and what the engine knows about it, async contexts, and numbers, which only count as entries. */
function isEngines(heap: Heap, node: number): boolean {
  const type = heap.typeOf(node);
  if (type === "code" || type === "object shape" || type === "number") return true;
  return !type.endsWith("string") && ENGINES.test(heap.nameOf(node));
}

/** From one timer to all that are pending, and from any async work to the runner that has started it. */
const BYWAYS =
  /^(_idleNext|_idlePrev|<symbol (kResourceStore|kAsyncContextFrame|async_context_frame)>)$/;

/**
 * Whatever is pending, such as a timer or a request, is a root of its own. Only those with an id up
 * to `newestRoot` are taken, as the others will end. `records` are this library's.
 */
export function programIn(
  heap: Heap,
  scopes: Map<number, Scope>,
  newestRoot: number,
  records: Set<number | undefined>,
): Tree {
  const survey = new Survey(heap, scopes);
  const tree = new Tree(heap);
  const mocks = new Map<number, boolean>();
  const isMock = (node: number) => {
    if (!mocks.has(node)) mocks.set(node, isMockRecord(heap, node));
    return mocks.get(node);
  };
  /** By the id of each `WeakMap`'s table. Its values are the program's only if the map is. */
  const weakEntries = new Map<number, Step[]>();

  const isPrograms: EdgeTest = (from, edge) => {
    const [node, kind] = [heap.targetOf(edge), heap.kindOf(edge)];
    if (tree.has(node) || records.has(node) || isEngines(heap, node)) return false;
    // Node's native objects all lead to its environment.
    if (heap.typeOf(from) === "native" || !survey.staysInData(from, edge)) return false;
    if (kind === "property")
      return !BYWAYS.test(heap.keyOf(edge)) && !(heap.nameOf(node) === "Array" && isMock(from));
    const table = kind === "internal" ? weakTableOf(heap.keyOf(edge)) : undefined;
    if (table && !weakEntries.get(+table)?.push({ from, edge }))
      weakEntries.set(+table, [{ from, edge }]);
    return !table;
  };

  function addWeakEntries(): boolean {
    const before = tree.nodes.length;
    for (const node of tree.nodes) {
      if (heap.typeOf(node) !== "array") continue;
      for (const { from, edge } of weakEntries.get(heap.idOf(node)) ?? []) tree.add(from, edge);
      weakEntries.delete(heap.idOf(node));
    }
    return tree.nodes.length > before;
  }

  for (const roots of survey.roots(new Set())) {
    const own = roots.filter(
      ({ from }) => heap.idOf(from) <= newestRoot && heap.nameOf(from) !== "BuiltinModule",
    );
    tree.addRoots(own.filter(({ from, edge }) => isPrograms(from, edge)));
    do tree.grow(isPrograms);
    while (addWeakEntries());
  }
  return tree;
}
