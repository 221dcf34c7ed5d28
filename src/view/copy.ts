import { isObject, keysOf } from "../core/objects/properties.js";
import { kindOf, type Kind } from "../core/objects/shapes.js";

/**
 * Gives the stand-in for `node`, or `undefined` to have it copied as a container. `later` queues a
 * copy of data that the stand-in holds.
 */
type Substitute = (
  node: object,
  kind: Kind,
  later: (source: unknown, store: (copy: unknown) => void) => void,
) => unknown;

type Fields = Record<PropertyKey, unknown>;

/** An empty container of the same class, or `undefined` for what is no container. */
function shellOf(node: object, kind: Kind, prototype: object | null): object | undefined {
  const Class =
    kind === "Object"
      ? typeof node !== "function" && Object
      : kind === "Array"
        ? Array
        : kind === "Map"
          ? Map
          : kind === "Set" && Set;
  if (!Class) return undefined;
  const made = Class === Object ? {} : new (Class as new () => object)();
  return prototype === Class.prototype ? made : (Object.setPrototypeOf(made, prototype) as object);
}

function copyContents(
  node: object,
  kind: Kind,
  made: object,
  copy: (child: unknown) => unknown,
): void {
  if (kind === "Object") {
    for (const key of keysOf(node)) {
      const property = Reflect.getOwnPropertyDescriptor(node, key)!;
      if ("value" in property) property.value = copy(property.value);
      // An assignment is several times as fast, and does the same for an ordinary field.
      if (property.writable && property.enumerable && property.configurable && key !== "__proto__")
        (made as Fields)[key] = property.value;
      else Object.defineProperty(made, key, property);
    }
  } else if (kind === "Array") {
    (node as unknown[]).forEach((item, index) => ((made as unknown[])[index] = copy(item)));
    (made as unknown[]).length = (node as unknown[]).length;
  } else if (kind === "Map") {
    for (const [key, item] of node as Map<unknown, unknown>)
      (made as Map<unknown, unknown>).set(copy(key), copy(item));
  } else {
    for (const item of node as Set<unknown>) (made as Set<unknown>).add(copy(item));
  }
  if (!Object.isExtensible(node) && Object.isFrozen(node)) Object.freeze(made);
}

const MAX_DEPTH = 32;

/** Copies the containers under `root`, keeping cycles, shared parts and frozenness. */
export function copyGraph<T>(root: T, substitute: Substitute): T {
  const copies = new Map<unknown, unknown>();
  // In threes: a container, its shell and its kind; or data, and the function that stores its copy.
  const jobs: unknown[] = [];
  const later = (source: unknown, target: unknown, kind?: Kind) => jobs.push(source, target, kind);
  let depth = 0;
  const copy = (node: unknown): unknown => {
    if (!isObject(node)) return node;
    let made = copies.get(node);
    if (made === undefined) {
      const prototype = Object.getPrototypeOf(node) as object | null;
      const kind = kindOf(node, prototype);
      made = substitute(node, kind, later);
      const shell = made === undefined && shellOf(node, kind, prototype);
      copies.set(node, (made ??= shell || node));
      if (!shell) return made;
      // Recursion is faster than the queue, but data can nest deeper than the call stack.
      if (++depth > MAX_DEPTH) later(node, shell, kind);
      else copyContents(node, kind, shell, copy);
      depth--;
    }
    return made;
  };
  const result = copy(root);
  for (let at = 0; at < jobs.length; at += 3) {
    const [target, kind] = [jobs[at + 1], jobs[at + 2] as Kind | undefined];
    if (kind) copyContents(jobs[at] as object, kind, target as object, copy);
    else (target as (copy: unknown) => void)(copy(jobs[at]));
  }
  return result as T;
}
