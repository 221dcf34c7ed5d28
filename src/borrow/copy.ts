import { isObject } from "./cell.js";
import { hasDestructor } from "./destructor.js";
import { keysOf, kindOf, tagOf } from "./graph.js";

/**
 * Gives the stand-in for `node`, or `undefined` to have it copied as a container. `later` queues a
 * copy of data that the stand-in holds.
 */
type Substitute = (
  node: object,
  later: (source: unknown, store: (copy: unknown) => void) => void,
) => unknown;

type Fields = Record<PropertyKey, unknown>;

/** An empty container of the same class, or `undefined` for what is no container. */
function shellOf(node: object): object | undefined {
  const kind = kindOf(node);
  const made =
    kind === "Object"
      ? typeof node !== "function" && {}
      : kind === "Array"
        ? []
        : kind === "Map"
          ? new Map()
          : kind === "Set" && new Set();
  if (!made) return undefined;
  const prototype = Object.getPrototypeOf(node) as object | null;
  if (prototype !== Object.getPrototypeOf(made)) Object.setPrototypeOf(made, prototype);
  return made;
}

function copyContents(node: object, made: object, copy: (child: unknown) => unknown): void {
  const kind = kindOf(node);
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

/** Copies the containers under `root`, keeping cycles, shared parts and frozenness. */
export function copyGraph<T>(root: T, substitute: Substitute): T {
  const copies = new Map<unknown, unknown>();
  // In pairs: a container and its shell, or data and the function that stores its copy.
  const jobs: unknown[] = [];
  const later = (source: unknown, target: unknown) => jobs.push(source, target);
  const copy = (node: unknown): unknown => {
    if (!isObject(node)) return node;
    let made = copies.get(node);
    if (made === undefined) {
      made = substitute(node, later);
      if (made === undefined && (made = shellOf(node))) later(node, made);
      copies.set(node, (made ??= node));
    }
    return made;
  };
  const result = copy(root);
  for (let at = 0; at < jobs.length; at += 2) {
    const target = jobs[at + 1];
    if (typeof target === "function") (target as (copy: unknown) => void)(copy(jobs[at]));
    else copyContents(jobs[at] as object, target as object, copy);
  }
  return result as T;
}

/** A copy of a date, a regular expression or a block of bytes. Of anything else, `undefined`. */
export function copyFlat(node: object): object | undefined {
  const kind = kindOf(node);
  if (kind === "Object" || kind === "Array") return undefined;
  // A Buffer's own `slice` shares its memory.
  if (kind === "Bytes" && "length" in node) return Uint8Array.prototype.slice.call(node);
  if (kind === "Date") return new Date((node as Date).getTime());
  const tag = tagOf(node);
  if (tag === "RegExp") return new RegExp(node as RegExp);
  if (tag === "ArrayBuffer") return (node as ArrayBuffer).slice(0);
  if (tag !== "DataView") return undefined;
  const { buffer, byteOffset, byteLength } = node as DataView;
  return new DataView(buffer.slice(0), byteOffset, byteLength);
}

const NO_RULES = {};

/** Whether a copy of the container `node` would be whole: a subclass or a resource may hide state. */
export function isPlain(node: object): boolean {
  const kind = kindOf(node);
  return (
    (kind === "Object" || (kind !== "Instance" && node.constructor?.name === kind)) &&
    !hasDestructor({ value: node, rules: NO_RULES })
  );
}

/** A copy of the plain data in `root`, with `rest` of each owner, resource and class instance. */
export const copyData = <T>(root: T, rest: (node: object) => unknown): T =>
  copyGraph(root, (node) => copyFlat(node) ?? (isPlain(node) ? undefined : rest(node)));
