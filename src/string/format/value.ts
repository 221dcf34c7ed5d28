import { tagOf } from "../../core/objects/properties.js";
import { kindOf } from "../../core/objects/shapes.js";
import { plain } from "../../slice/order.js";
import { quote } from "../escape.js";
import { formatNumber } from "./number.js";
import { pad, type Spec } from "./template.js";

const OUTSIDE: object[] = [];

/** Rust's `Display`, or with `?` its `Debug`. `path` holds the objects that this one is inside. */
export function formatValue(given: unknown, spec: Spec, path: object[] = OUTSIDE): string {
  const value = plain(given);
  if (typeof value === "number" || typeof value === "bigint") return formatNumber(value, spec);
  if (spec.debug && typeof value !== "boolean") return debug(value, spec, path);
  if (spec.style && !spec.debug)
    throw new TypeError(`\`{:${spec.style}}\` needs a number, got ${typeof value}`);
  const text = display(value);
  return pad(
    spec.precision === undefined ? text : [...text].slice(0, spec.precision).join(""),
    spec,
    "<",
  );
}

function display(value: unknown): string {
  if (typeof value === "string" || typeof value === "boolean") return String(value);
  if (typeof value === "object" && value && !/Array|Bytes/.test(kindOf(value))) {
    const text = (value as { toString?(): string }).toString?.();
    if (text !== undefined && !text.startsWith("[object ")) return text;
  }
  throw new TypeError(
    `\`{}\` needs text, a number, a boolean or a \`toString()\`, got ${value === null ? "null" : typeof value}: use \`{:?}\``,
  );
}

function debug(value: unknown, spec: Spec, path: object[]): string {
  if (typeof value === "string") return quote(value);
  if (value === undefined || value === null) return "None";
  if (typeof value !== "object")
    return typeof value === "function" ? `fn ${value.name}`.trim() : (value as symbol).toString();
  if (path.includes(value)) return "..";
  if (kindOf(value) === "Date") return (value as Date).toJSON() ?? "Invalid Date";
  if (value instanceof Error || /^(Error|RegExp)$/.test(tagOf(value)))
    return (value as Error).toString();

  const inner = (item: unknown) => formatValue(item, spec, [...path, value]);
  const group = (open: string, items: string[], close: string, gap = "") => {
    if (!items.length) return open + close;
    if (!spec.alternate) return open + gap + items.join(", ") + gap + close;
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
