import { atCaller } from "./stack.js";

/** Throws the `TypeError` for an argument that plain JavaScript got wrong. */
export function badArgument(name: string, expected: string, actual: unknown): never {
  throw atCaller(
    new TypeError(
      `\`${name}\` must be ${expected}, got ${actual === null ? "null" : typeof actual}`,
    ),
  );
}

export function expectFunction(name: string, value: unknown): void {
  if (typeof value !== "function") badArgument(name, "a function", value);
}

/**
 * Checks each option against the `typeof`s it may have. Unknown ones are refused: a misspelt `drop` would leak.
 */
export function expectOptions(options: unknown, types: Record<string, string>): void {
  if (typeof options !== "object" || !options) badArgument("options", "an object", options);
  for (const key of Object.keys(options)) {
    const value = (options as Record<string, unknown>)[key];
    const known = Object.hasOwn(types, key);
    if (
      value !== undefined &&
      !(known && (types[key] === typeof value || types[key].includes(typeof value)))
    )
      badArgument(`options.${key}`, known ? `of type ${types[key]}` : "a known option", value);
  }
}

export const hasNoFields = (name: string, value: unknown): never =>
  badArgument(name, "a plain object or a tuple to have fields", value);

/**
 * Throws for the extra arguments that JavaScript's method of the same name would take. Those that
 * `forEach` adds to its item, which end in its collection, mean nothing and are let through.
 */
export function refuseArguments(method: string, given: ArrayLike<unknown>, instead: string): void {
  const [item, key, all] = Array.from(given) as [
    unknown,
    never,
    (Partial<Set<unknown>> & unknown[])?,
  ];
  if (given.length === 3 && (Object.is(all?.[key], item) || all?.has?.(key))) return;
  if (given[given.length - 1] === undefined) return;
  throw atCaller(new TypeError(`too many arguments for \`${method}\`: use \`${instead}\``));
}
