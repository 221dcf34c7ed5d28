/** Throws the `TypeError` for an argument that plain JavaScript got wrong. */
export function badArgument(name: string, expected: string, actual: unknown): never {
  throw new TypeError(
    `\`${name}\` must be ${expected}, got ${actual === null ? "null" : typeof actual}`,
  );
}

export function expectFunction(name: string, value: unknown): void {
  if (typeof value !== "function") badArgument(name, "a function", value);
}

/**
 * Checks each option against its `typeof`. Unknown ones are refused: a misspelt `drop` would leak.
 */
export function expectOptions(options: unknown, types: Record<string, string>): void {
  if (typeof options !== "object" || !options) badArgument("options", "an object", options);
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && typeof value !== types[key]) {
      badArgument(`options.${key}`, types[key] ? `of type ${types[key]}` : "a known option", value);
    }
  }
}
