import { destructors, isObject } from "./cell.js";

/** The shapes of data that the library sees into. All else is an opaque `Instance`. */
export type Kind = "Object" | "Array" | "Map" | "Set" | "Date" | "Bytes" | "Instance";

export const tagOf = (value: object): string => ({}).toString.call(value).slice(8, -1);

/** Goes by shape and tag, as `instanceof` fails for data from another realm (Jest runs in one). */
export function kindOf(value: object): Kind {
  if (Array.isArray(value)) return "Array";
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (
    prototype === Object.prototype ||
    !prototype ||
    typeof value === "function" ||
    !Object.getPrototypeOf(prototype)
  )
    return "Object";
  if (ArrayBuffer.isView(value)) return "Bytes";
  const tag = tagOf(value);
  return tag === "Map" || tag === "Set" || tag === "Date" ? tag : "Instance";
}

/** Whether `value` is an array or a typed array. */
export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** Calls `visit` on each thing that a container holds, with its key. Runs no getter. */
export function eachChild(container: object, visit: (child: unknown, key: unknown) => void): void {
  const kind = kindOf(container);
  if (kind === "Object") {
    if (typeof container === "function") return;
    for (const key of Reflect.ownKeys(container))
      visit(Reflect.getOwnPropertyDescriptor(container, key)!.value, key);
  } else if (kind === "Array" || kind === "Set" || kind === "Map") {
    (container as Map<unknown, unknown>).forEach((child, key) => {
      if (kind === "Map") visit(key, key);
      visit(child, key);
    });
  }
}

/**
 * Visits each object under `root` once, depth first and in order, and looks inside those for which
 * `enter` is true. Data can nest deeper than the call stack, so nothing here recurses.
 */
export function walk(
  root: unknown,
  enter: (node: object) => boolean,
  seen = new Set<unknown>(),
): void {
  const stack = [root];
  const children: unknown[] = [];
  const collect = (child: unknown) => isObject(child) && children.push(child);
  while (stack.length) {
    const node = stack.pop();
    if (!isObject(node) || seen.has(node)) continue;
    seen.add(node);
    if (enter(node)) eachChild(node, collect);
    while (children.length) stack.push(children.pop());
  }
}

/**
 * Gives the stand-in for `node`, or `undefined` to have it copied as a container. `later` queues a
 * copy of data that the stand-in holds.
 */
type Substitute = (
  node: object,
  later: (source: unknown, store: (copy: unknown) => void) => void,
) => unknown;

/** Copies the containers under `root`, keeping cycles, shared parts and frozenness. */
export function copyGraph<T>(root: T, substitute: Substitute): T {
  const copies = new Map<unknown, unknown>();
  const jobs: (() => void)[] = [];
  const copy = (node: unknown): unknown => {
    if (!isObject(node)) return node;
    if (!copies.has(node)) {
      copies.set(
        node,
        substitute(node, (source, store) => jobs.push(() => store(copy(source)))) ?? shell(node),
      );
    }
    return copies.get(node);
  };
  const shell = (node: object): object => {
    const kind = kindOf(node);
    if (typeof node === "function" || !/Object|Array|Map|Set/.test(kind)) return node;
    const made =
      kind === "Map" ? new Map() : kind === "Set" ? new Set() : kind === "Array" ? [] : {};
    Object.setPrototypeOf(made, Object.getPrototypeOf(node) as object);
    jobs.push(() => {
      if (kind === "Array") {
        (node as unknown[]).forEach((item, index) => ((made as unknown[])[index] = copy(item)));
        (made as unknown[]).length = (node as unknown[]).length;
      } else if (kind === "Map") {
        for (const [key, item] of node as Map<unknown, unknown>)
          (made as Map<unknown, unknown>).set(copy(key), copy(item));
      } else if (kind === "Set") {
        for (const item of node as Set<unknown>) (made as Set<unknown>).add(copy(item));
      } else {
        for (const key of Reflect.ownKeys(node)) {
          const property = Reflect.getOwnPropertyDescriptor(node, key)!;
          if ("value" in property) property.value = copy(property.value);
          Object.defineProperty(made, key, property);
        }
      }
      if (Object.isFrozen(node)) Object.freeze(made);
    });
    return made;
  };
  const result = copy(root);
  for (const job of jobs) job();
  return result as T;
}

/** A copy of a date, a regular expression or a block of bytes. Of anything else, `undefined`. */
export function copyFlat(node: object): object | undefined {
  // A Buffer's own `slice` shares its memory.
  if (kindOf(node) === "Bytes" && "length" in node) return Uint8Array.prototype.slice.call(node);
  return /^(Date|RegExp|ArrayBuffer|DataView)$/.test(tagOf(node))
    ? structuredClone(node)
    : undefined;
}

/** Whether a copy of the container `node` would be whole: a subclass or a resource may hide state. */
export function isPlain(node: object): boolean {
  const kind = kindOf(node);
  return (
    (kind === "Object" || node.constructor?.name === kind) && !destructors(node, {}).some(Boolean)
  );
}

/** A copy of the plain data in `root`, with `rest` of each owner, resource and class instance. */
export const copyData = <T>(root: T, rest: (node: object) => unknown): T =>
  copyGraph(root, (node) => copyFlat(node) ?? (isPlain(node) ? undefined : rest(node)));
