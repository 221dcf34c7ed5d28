// Asking an object about itself, without running its getters.
import { STATE } from "../symbols.js";

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

export function tagOf(value: object): string {
  const text = Object.prototype.toString.call(value);
  // Most have this one, and cutting a string is the slow part.
  return text === "[object Object]" ? "Object" : text.slice(8, -1);
}

/** An object that inherits from a view, or a proxy that answers every key, is no view. */
export const isView = (value: object): boolean =>
  (value as { [STATE]?: { proxy: unknown } })[STATE]?.proxy === value;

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

/** What the `toString()` of `value` gives, if that says anything. */
export function ownTextOf(value: object): string | undefined {
  const text =
    typeof value === "function" ? undefined : (value as { toString?(): string }).toString?.();
  return text?.startsWith("[object ") ? undefined : text;
}
