// The shapes of data, and how to look through it.
import { isObject } from "./cell.js";
import { Handle } from "./handle.js";
import { STATE } from "./symbols.js";

/** The shapes of data that the library sees into. All else is an opaque `Instance`. */
export type Kind = "Object" | "Array" | "Map" | "Set" | "Date" | "Bytes" | "Instance";

export const tagOf = (value: object): string => ({}).toString.call(value).slice(8, -1);

/** Goes by shape and tag, as `instanceof` fails for data from another realm (Jest runs in one). */
export function kindOf(
  value: object,
  prototype = Object.getPrototypeOf(value) as object | null,
): Kind {
  if (Array.isArray(value)) return "Array";
  if (prototype === Object.prototype || !prototype || typeof value === "function") return "Object";
  return classOf(value, prototype).kind;
}

interface Class {
  readonly prototype: object;
  readonly kind: Kind;
  readonly name: string;
  /** Of this copy of the package, or an owner of another. */
  readonly isHandle: boolean;
}

const classes = new WeakMap<object, Class>();
let lastClass: Class | undefined;

/** What the objects with one prototype have in common, which is slow to find out. */
function classOf(value: object, prototype: object): Class {
  if (lastClass?.prototype === prototype) return lastClass;
  let known = classes.get(prototype);
  if (known) return (lastClass = known);
  const tag = tagOf(value);
  const kind = !Object.getPrototypeOf(prototype)
    ? "Object"
    : ArrayBuffer.isView(value)
      ? "Bytes"
      : /^(Map|Set|Date)$/.test(tag)
        ? (tag as Kind)
        : "Instance";
  const name = (kind !== "Object" && value.constructor?.name) || "value";
  const isHandle = value instanceof Handle || (prototype as Partial<Handle>)._role === "owner";
  known = { prototype, kind, name, isHandle };
  // A proxy, or an object that only inherits from a built-in, is not what its prototype's others are.
  const typical = kind === "Instance" ? tag === "Object" && !isView(value) : kind === "Object";
  if (typical && !(value instanceof Date)) classes.set(prototype, known);
  return known;
}

/** The name of a value that was given none: its class, where it has one. */
export function nameOf(value: unknown): string {
  if (typeof value !== "object" || !value) return "value";
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype || prototype === Object.prototype) return "value";
  return Array.isArray(value) ? value.constructor?.name || "value" : classOf(value, prototype).name;
}

/** Whether `value` is an array or a typed array. */
export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** An object that inherits from a view, or a proxy that answers every key, is no view. */
export const isView = (value: object): boolean =>
  (value as { [STATE]?: { proxy: unknown } })[STATE]?.proxy === value;

/**
 * Counts the times that a view was asked for its prototype. Code that asks each object for that anyway
 * sees by the count that it has no view, at a fraction of the cost of `isView`.
 */
export const viewsAsked = { count: 0 };

/** Whether `value` is an owner from another installed copy of this package. */
export const isForeignOwner = (value: object): boolean =>
  "_loan" in value && Object.hasOwn(value, "_loan") && (value as Handle)._role === "owner";

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is given its receiver
const lookUpGetter = (Object.prototype as { __lookupGetter__(key: PropertyKey): unknown })
  .__lookupGetter__;

/** Whether reading `key` runs a getter. Far faster than asking for descriptors. */
export const hasGetter = (object: object, key: PropertyKey): boolean =>
  lookUpGetter.call(object, key) !== undefined;

/** What `object` holds under `key`. Runs no getter. */
export const fieldOf = (object: object, key: PropertyKey): unknown =>
  hasGetter(object, key) ? undefined : (object as Record<PropertyKey, unknown>)[key];

/** The own keys of `object`. Twice as fast as `Reflect.ownKeys`. */
export function keysOf(object: object): PropertyKey[] {
  const names: PropertyKey[] = Object.getOwnPropertyNames(object);
  const symbols = Object.getOwnPropertySymbols(object);
  return symbols.length ? names.concat(symbols) : names;
}

/** Calls `visit` on each thing that a container holds, with its key. Runs no getter. */
export function eachChild(container: object, visit: (child: unknown, key: unknown) => void): void {
  const kind = kindOf(container);
  if (kind === "Object") {
    if (typeof container === "function") return;
    for (const key of keysOf(container)) visit(fieldOf(container, key), key);
  } else if (kind === "Array" || kind === "Set" || kind === "Map") {
    (container as Map<unknown, unknown>).forEach((child, key) => {
      if (kind === "Map") visit(key, key);
      visit(child, key);
    });
  }
}

/**
 * Visits each object under `root` once, depth first and in order, and looks inside those for which
 * `enter` is true, views aside. Data can nest deeper than the call stack, so nothing here recurses.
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
    if (enter(node) && !isView(node)) eachChild(node, collect);
    while (children.length) stack.push(children.pop());
  }
}

/**
 * Whether `value` surely holds no handle and no view, which most data does not. It is `walk` without
 * the cost of remembering each object, and gives up on data that is deep or has a cycle.
 */
export function isInert(value: unknown): boolean {
  if (!isObject(value) || isOfLastClass(value)) return true;
  const outer = heavy;
  heavy = undefined;
  try {
    return weigh(value, 0) < Infinity;
  } finally {
    heavy = outer;
  }
}

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is given its receiver
const { isPrototypeOf } = Object.prototype;

/** Whether `value` is an opaque instance of the class seen last. Far faster than `getPrototypeOf`. */
function isOfLastClass(value: object): boolean {
  const { count } = viewsAsked;
  if (lastClass?.kind !== "Instance" || lastClass.isHandle) return false;
  return (
    isPrototypeOf.call(lastClass.prototype, value) &&
    count === viewsAsked.count &&
    !Array.isArray(value)
  );
}

const MAX_DEPTH = 24;
/** Only a part of more entries than this is remembered, so that sharing it costs no second look. */
const HEAVY = 64;
let heavy: Set<object> | undefined;

/** The number of entries that were looked at, or `Infinity` to give up. */
function weigh(node: object, depth: number): number {
  if (typeof node === "function") return isView(node) ? Infinity : 1;
  const { count } = viewsAsked;
  const prototype = Object.getPrototypeOf(node) as object;
  if (depth > MAX_DEPTH || count !== viewsAsked.count) return Infinity;
  if (heavy?.has(node)) return 1;
  const kind = kindOf(node, prototype);
  if (kind === "Instance") return classOf(node, prototype).isHandle ? Infinity : 1;
  let weight = 1;
  if (kind === "Object") {
    const keys = keysOf(node);
    for (let at = 0; at < keys.length && weight < Infinity; at++) {
      const child = fieldOf(node, keys[at]);
      weight += isObject(child) ? weigh(child, depth + 1) : 1;
    }
  } else {
    eachChild(node, (child) => {
      if (weight < Infinity) weight += isObject(child) ? weigh(child, depth + 1) : 1;
    });
  }
  if (weight <= HEAVY || weight === Infinity || !depth) return weight;
  (heavy ??= new Set()).add(node);
  return 1;
}
