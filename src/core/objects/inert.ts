import type { Handle } from "../handle.js";
import { fieldOf, isObject, isView, keysOf } from "./properties.js";
import { classOf, kindOf } from "./shapes.js";
import { eachChild } from "./walk.js";

const MAX_DEPTH = 24;
/** A part with more entries than this is remembered, so that sharing it costs no second look. */
const LARGE = 64;
/** The large parts that the running search has found to be inert. */
let cleared: Set<object> | undefined;

/**
 * Whether `value` surely holds no handle and no view, which most data does not. Unlike `walk`, it
 * does not remember each object, which halves the cost of owning data. So it gives up on data that
 * is deep or has a cycle.
 */
export function isInert(value: unknown): boolean {
  if (!isObject(value)) return true;
  const outer = cleared;
  cleared = undefined;
  try {
    return countEntries(value, 0) < Infinity;
  } finally {
    cleared = outer;
  }
}

/** Whether a handle only borrows, and is not itself one that was reached through a view. */
const isReference = (node: object) =>
  (node as Handle)._role !== "owner" && !(node as Handle)._loan.attached?.origin;

/** The number of entries that were looked at, or `Infinity` to give up. */
function countEntries(node: object, depth: number): number {
  if (depth > MAX_DEPTH || isView(node)) return Infinity;
  if (typeof node === "function" || cleared?.has(node)) return 1;
  const prototype = Object.getPrototypeOf(node) as object;
  const kind = kindOf(node, prototype);
  if (kind === "Instance")
    return classOf(node, prototype).isHandle && !isReference(node) ? Infinity : 1;
  let count = 1;
  if (kind === "Object") {
    const keys = keysOf(node);
    for (let at = 0; at < keys.length && count < Infinity; at++) {
      const child = fieldOf(node, keys[at]);
      count += isObject(child) ? countEntries(child, depth + 1) : 1;
    }
  } else {
    eachChild(node, (child) => {
      if (count < Infinity) count += isObject(child) ? countEntries(child, depth + 1) : 1;
    });
  }
  if (count <= LARGE || count === Infinity || !depth) return count;
  (cleared ??= new Set()).add(node);
  return 1;
}
