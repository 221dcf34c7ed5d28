// The scopes in a heap, which V8 calls contexts.
import type { Heap } from "./heap.js";

export interface Scope {
  /** The file of its code. */
  readonly file: string;
  /** A closure or a paused call that can see it. */
  readonly closure: number;
}

export const isRealm = (heap: Heap, node: number): boolean =>
  heap.nameOf(node).startsWith("system / NativeContext");

/** The file of a function's code, or "" if it is the engine's. */
export function fileOf(heap: Heap, closure: number | undefined): string {
  const inner = (node: number | undefined, key: RegExp) => heap.follow(node, "internal", key);
  const outer = inner(inner(closure, /^shared$/), /^script/);
  // Under coverage a record for the debugger stands between.
  const script = inner(outer, /^script$/) ?? outer;
  if (inner(script, /^name$/) === undefined) return "";
  // The string of its name may be made of parts, and then has no text in the snapshot.
  return heap.nameOf(script!).replace(/^system \/ Script \/ /, "");
}

/** Each scope, under its node. */
export function scopesOf(heap: Heap): Map<number, Scope> {
  const scopes = new Map<number, Scope>();
  const inner = (node: number | undefined, key: RegExp) => heap.follow(node, "internal", key);
  for (let closure = 0; closure < heap.size; closure++) {
    const type = heap.typeOf(closure);
    const isPaused =
      type === "object" && /Generator$|AsyncFunctionObject$/.test(heap.nameOf(closure));
    if (type !== "closure" && !isPaused) continue;
    let node = inner(closure, /^context$/);
    if (node === undefined || scopes.has(node)) continue;
    const scope = {
      file: fileOf(heap, isPaused ? inner(closure, /^function$/) : closure),
      closure,
    };
    while (node !== undefined && !scopes.has(node) && !isRealm(heap, node)) {
      scopes.set(node, scope);
      node = inner(node, /^previous$/);
    }
  }
  return scopes;
}

/** Whether `edge` is a variable of a scope. That of a block has no name in the snapshot. */
export const isVariable = (
  heap: Heap,
  scopes: Map<number, Scope>,
  from: number,
  edge: number,
): boolean =>
  heap.kindOf(edge) === "context" || (heap.kindOf(edge) === "hidden" && scopes.has(from));

/** The node before the target of `edge` in a table, which is its key if that is a value. */
export function keyBefore(heap: Heap, from: number, edge: number): number | undefined {
  const isNext = edge > heap.firstEdge(from) && +heap.keyOf(edge - 1) + 1 === +heap.keyOf(edge);
  return isNext ? heap.targetOf(edge - 1) : undefined;
}

/** The name of the export, if `edge` leads to one from the table of an ES module. */
export function exportAt(heap: Heap, from: number, edge: number): string | undefined {
  if (heap.typeOf(from) !== "array" || heap.nameOf(heap.targetOf(edge)) !== "system / Cell")
    return undefined;
  const key = keyBefore(heap, from, edge);
  return key !== undefined && heap.typeOf(key) === "string" ? heap.nameOf(key) : "";
}
