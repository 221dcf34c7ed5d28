// Whether a method has kept an array or a record that it was given. Views must not be put back in such
// a one, as the method's class would then find proxies where it left objects.
import { Handle } from "../core/handle.js";
import { fieldOf, isObject, isView, keysOf } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { childrenOf } from "../core/objects/walk.js";
import type { Callable } from "./state.js";

/** How many entries are looked at for the sake of one call. */
export const SEARCH_LIMIT = 4096;

/** Whether each method has been seen to keep an argument. */
const keepers = new WeakMap<Callable, boolean>();

/**
 * Whether the fields of `roots` lead to one of `given`, after a call of `method`. A large object is
 * searched only once for each method, which is then taken to do as it did before.
 */
export function hasKept(method: Callable, roots: unknown[], given: object[]): boolean {
  const wanted = new Set<unknown>(given);
  const known = keepers.get(method);
  const kept = leadsTo(roots, wanted, known === undefined ? Infinity : SEARCH_LIMIT) ?? known!;
  keepers.set(method, kept || !!known);
  return kept;
}

/** Gives `undefined` if it would have to look at more than `budget` entries. */
function leadsTo(roots: unknown[], wanted: Set<unknown>, budget: number): boolean | undefined {
  const nodes = new Set(roots.filter(isObject));
  for (const node of nodes) {
    if (isOpaque(node)) continue;
    const kind = kindOf(node);
    const isCollection = kind === "Array" || kind === "Map" || kind === "Set";
    if (isCollection && ((node as Set<unknown>).size ?? (node as []).length) > budget) return;
    const children = isCollection
      ? childrenOf(node)
      : keysOf(node).map((key) => fieldOf(node, key));
    for (const child of children) {
      if (wanted.has(child)) return true;
      if (isObject(child)) nodes.add(child);
    }
    budget -= children.length;
    if (budget < 0) return;
  }
  return false;
}

const isOpaque = (node: object) =>
  typeof node === "function" ||
  node === globalThis ||
  isView(node) ||
  node instanceof Handle ||
  ArrayBuffer.isView(node);
