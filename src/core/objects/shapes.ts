// What kind of object a value is.
import { Handle } from "../handle.js";
import { isView, tagOf } from "./properties.js";

/** The shapes of data that the library sees into. All else is an opaque `Instance`. */
export type Kind = "Object" | "Array" | "Map" | "Set" | "Date" | "Bytes" | "Instance";

/** Goes by shape and tag, as `instanceof` fails for data from another realm (Jest runs in one). */
export function kindOf(
  value: object,
  prototype = Object.getPrototypeOf(value) as object | null,
): Kind {
  if (Array.isArray(value)) return "Array";
  if (prototype === Object.prototype || !prototype || typeof value === "function") return "Object";
  return ArrayBuffer.isView(value) ? "Bytes" : classOf(value, prototype).kind;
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
export function classOf(value: object, prototype: object): Class {
  if (lastClass?.prototype === prototype) return lastClass;
  let known = classes.get(prototype);
  if (known) return (lastClass = known);
  const tag = tagOf(value);
  const kind = !Object.getPrototypeOf(prototype)
    ? "Object"
    : /^(Map|Set|Date)$/.test(tag)
      ? (tag as Kind)
      : "Instance";
  const name = (kind !== "Object" && value.constructor?.name) || "";
  const isHandle = value instanceof Handle || (prototype as Partial<Handle>)._role === "owner";
  known = { prototype, kind, name, isHandle };
  // A proxy, or an object that only inherits from a built-in, is not what its prototype's others are.
  const typical = kind === "Instance" ? tag === "Object" && !isView(value) : kind === "Object";
  if (typical && !(value instanceof Date)) classes.set(prototype, known);
  return known;
}

/** The name of a value that was given none: its class, or else its first keys or its type. */
export function nameOf(value: unknown): string {
  if (typeof value !== "object" || !value) return value === null ? "null" : typeof value;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype || prototype === Object.prototype) return outlineOf(value);
  return Array.isArray(value)
    ? value.constructor?.name || "value"
    : classOf(value, prototype).name || outlineOf(value);
}

/** Such as `{ id, name }`. A key that is no identifier may be data, and is left out. */
function outlineOf(record: object): string {
  const keys = Object.keys(record);
  const shown = keys.slice(0, 3).filter((key) => /^[a-z_$]\w{0,23}$/i.test(key));
  if (shown.length < keys.length) shown.push("…");
  return shown.length ? `{ ${shown.join(", ")} }` : "{}";
}

/** Whether `value` is an array or a typed array. */
export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** Whether `value` is an owner from another installed copy of this package. */
export const isForeignOwner = (value: object): boolean =>
  "_loan" in value && Object.hasOwn(value, "_loan") && (value as Handle)._role === "owner";
