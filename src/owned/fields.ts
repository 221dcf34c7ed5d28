// Taking a plain object or a tuple apart.
import { badArgument } from "../errors/arguments.js";
import type { Cell } from "../core/cell.js";
import { isObject, keysOf } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";

/** The keys of the fields of the value in `cell`, which must be a plain object or a tuple. */
export function fieldKeys({ value, rules }: Cell): PropertyKey[] {
  const kind =
    isObject(value) && typeof value === "object" && rules.storage.isDeep && kindOf(value);
  if (kind === "Array") return [...(value as unknown[]).keys()];
  if (kind !== "Object") badArgument(rules.name, "a plain object or a tuple to have fields", value);
  return keysOf(value as object).filter((key) => ({}).propertyIsEnumerable.call(value, key));
}

/** An object or a tuple of the shape of `value`, with what `make` gives for each of `keys`. */
export const mapFields = <R>(
  value: unknown,
  keys: PropertyKey[],
  make: (key: PropertyKey) => unknown,
): R =>
  (Array.isArray(value)
    ? keys.map(make)
    : Object.fromEntries(keys.map((key) => [key, make(key)]))) as R;
