// Prints values as the examples' comments write them.

const INSPECT = Symbol.for("nodejs.util.inspect.custom");
const MOST_ITEMS = 100;

type Inspectable = { [INSPECT]?: (depth: number, options: object, inspect: unknown) => string };

export function printError(error: unknown): string {
  if (!(error instanceof Error)) return `Uncaught ${print(error)}`;
  if (!("suppressed" in error && "error" in error)) return String(error);
  return `${printError(error.suppressed)}\nand then, as a scope ended:\n${printError(error.error)}`;
}

export function print(value: unknown, depth = 6): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function ${value.name}]`;
  if (typeof value !== "object" || !value) return Object.is(value, -0) ? "-0" : String(value);
  if (value instanceof Error) return printError(value);
  if (!depth) return "…";

  const inner = (item: unknown) => print(item, depth - 1);
  const custom = (value as Inspectable)[INSPECT];
  // A view prints as its data, and a handle says what it is.
  if (custom) return custom.call(value, depth, {}, inner).replace(/^View\((?!<)(.*)\)$/s, "$1");

  const list = (items: Iterable<unknown>) => {
    const all = [...items];
    const rest = all.length > MOST_ITEMS ? [`… ${all.length - MOST_ITEMS} more`] : [];
    return `[${[...all.slice(0, MOST_ITEMS).map(inner), ...rest].join(", ")}]`;
  };
  const name = (value.constructor as { name: string } | undefined)?.name ?? "Object";
  if (Array.isArray(value)) return list(value);
  if (value instanceof Date) return `new Date(${inner(value.toJSON())})`;
  if (value instanceof RegExp) return String(value);
  if (/^(Map|Set|\w+Array)$/.test(name)) return `new ${name}(${list(value as Iterable<unknown>)})`;
  const fields = Object.entries(value).map(
    ([key, item]) => `${/^\w+$/.test(key) ? key : inner(key)}: ${inner(item)}`,
  );
  return `${name === "Object" ? "" : `${name} `}${fields.length ? `{ ${fields.join(", ")} }` : "{}"}`;
}
