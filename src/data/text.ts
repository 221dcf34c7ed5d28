// A value as text.
import type { Holder } from "../core/cell.js";
import { isObject, ownTextOf, tagOf } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { quote } from "./escape.js";
import { contentsOf } from "./order.js";

/** Rust's `Debug`. `path` holds the objects that `value` is inside, and `show` gives the text of a part. */
export function debug(
  value: unknown,
  path: object[],
  show: (part: unknown, path: object[]) => string,
  options: { alternate?: boolean } = {},
): string {
  if (typeof value === "string") return quote(value);
  if (value === undefined || value === null) return "None";
  if (typeof value !== "object")
    return typeof value === "function" ? `fn ${value.name}`.trim() : (value as symbol).toString();
  if (path.includes(value)) return "..";
  if (kindOf(value) === "Date") return (value as Date).toJSON() ?? "Invalid Date";
  if (value instanceof Error || /^(Error|RegExp)$/.test(tagOf(value)))
    return (value as Error).toString();

  const inner = (item: unknown) => show(item, [...path, value]);
  const group = (open: string, items: string[], close: string, gap = "") => {
    if (!items.length) return open + close;
    if (!options.alternate) return open + gap + items.join(", ") + gap + close;
    return `${open}\n${items.map((item) => `    ${item.replaceAll("\n", "\n    ")},\n`).join("")}${close}`;
  };
  const kind = kindOf(value);
  if (kind === "Array" || kind === "Bytes")
    return group("[", Array.from(value as unknown[], inner), "]");
  if (kind === "Set") return group("{", Array.from(value as Set<unknown>, inner), "}");
  if (kind === "Map")
    return group(
      "{",
      Array.from(value as Map<unknown, unknown>, ([key, item]) => `${inner(key)}: ${inner(item)}`),
      "}",
    );
  const fields = Object.entries(value).map(([key, item]) => `${key}: ${inner(item)}`);
  const name = kind === "Instance" ? value.constructor.name : "";
  return name && !fields.length ? name : group(`${name} {`.trimStart(), fields, "}", " ");
}

/** Rust's `Display`, for what has it. Numbers aside. */
export function displayOf(value: unknown): string | undefined {
  if (typeof value === "string" || typeof value === "boolean") return String(value);
  return isObject(value) && !/Array|Bytes/.test(kindOf(value)) ? ownTextOf(value) : undefined;
}

/** A number as Rust prints it, with every digit and no exponent. */
function decimal(value: number): string {
  const [, sign, first, rest = "", power] = /^(-?)(\d)(?:\.(\d+))?e(.+)/.exec(String(value)) ?? [];
  if (!power) return Object.is(value, -0) ? "-0" : String(value).replace("Infinity", "inf");
  return +power < 0
    ? `${sign}0.${"0".repeat(-Number(power) - 1)}${first}${rest}`
    : sign + first + rest.padEnd(+power, "0");
}

function inspect(given: unknown, path: object[]): string {
  const value = contentsOf(given);
  if (typeof value !== "number") return debug(value, path, inspect);
  // Inside a list or a record, Rust gives a very large or small float an exponent.
  const size = Math.abs(value);
  const isExtreme = Number.isFinite(value) && (size >= 1e16 || (size > 0 && size < 1e-4));
  if (path.length && isExtreme) return value.toExponential().replace("+", "");
  return decimal(value) + (path.length && Object.is(value, -0) ? ".0" : "");
}

/** The value of `handle` as `format` shows it: with `{}`, or where it has no such form with `{:?}`. */
export function textOf(handle: Holder): string {
  const value = contentsOf(handle);
  return displayOf(value) ?? inspect(value, []);
}
