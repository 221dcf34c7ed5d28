// Whether a method may have kept an array or a record that it was given. Views must not be put back in
// such a one, as the method's class would then find proxies where it left objects.
import { Handle } from "../core/handle.js";
import { fieldOf, isObject, isView, keysOf, tagOf } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { childrenOf } from "../core/objects/walk.js";

/** How many entries are looked at for the sake of one call. */
export const SEARCH_LIMIT = 4096;

/** False only if a search of all the fields under `roots` has met none of `given`. */
export function mayHaveKept(roots: unknown[], given: object[]): boolean {
  const wanted = new Set<unknown>(given);
  const nodes = new Set(roots.filter(isObject));
  let budget = SEARCH_LIMIT;
  for (const node of nodes) {
    if (holdsNoData(node)) continue;
    const kind = kindOf(node);
    const isCollection = kind === "Array" || kind === "Map" || kind === "Set";
    if (isCollection && ((node as Set<unknown>).size ?? (node as []).length) > budget) return true;
    if (kind !== "Object" && hidesState(node)) return true;
    const children = isCollection
      ? childrenOf(node)
      : keysOf(node).map((key) => fieldOf(node, key));
    for (const child of children) {
      if (wanted.has(child)) return true;
      if (isObject(child)) nodes.add(child);
    }
    budget -= children.length;
    if (budget < 0) return true;
  }
  return false;
}

const holdsNoData = (node: object) =>
  typeof node === "function" ||
  node === globalThis ||
  isView(node) ||
  node instanceof Handle ||
  ArrayBuffer.isView(node);

/** For each class that has been met, whether it or one that it extends uses a `#private` member. */
const privateUse = new WeakMap<object, boolean>();

function usesPrivate(type: unknown): boolean {
  if (typeof type !== "function") return false;
  let answer = privateUse.get(type);
  if (answer === undefined) {
    const text = Function.prototype.toString.call(type);
    answer = /this\.#/.test(text) || usesPrivate(Object.getPrototypeOf(type));
    privateUse.set(type, answer);
  }
  return answer;
}

/** Whether `node` can hold things where no search can look. */
const hidesState = (node: object) =>
  /^Weak(Map|Set)$/.test(tagOf(node)) || usesPrivate(fieldOf(node, "constructor"));
