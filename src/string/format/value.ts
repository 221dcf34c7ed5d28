import { atCaller } from "../../errors/stack.js";
import { contentsOf } from "../../data/order.js";
import { debug, displayOf } from "../../data/text.js";
import { formatNumber } from "./number.js";
import { pad, type Spec } from "./template.js";

const OUTSIDE: object[] = [];

/** Rust's `Display`, or with `?` its `Debug`. `path` holds the objects that this one is inside. */
export function formatValue(given: unknown, spec: Spec, path: object[] = OUTSIDE): string {
  const value = contentsOf(given);
  if (typeof value === "number" || typeof value === "bigint") return formatNumber(value, spec);
  if (spec.debug && typeof value !== "boolean")
    return debug(value, path, (part, inside) => formatValue(part, spec, inside), spec);
  if (spec.style && !spec.debug)
    throw atCaller(new TypeError(`\`{:${spec.style}}\` needs a number, got ${typeof value}`));
  const text = display(value);
  return pad(
    spec.precision === undefined ? text : [...text].slice(0, spec.precision).join(""),
    spec,
    "<",
  );
}

function display(value: unknown): string {
  const text = displayOf(value);
  if (text !== undefined) return text;
  throw atCaller(
    new TypeError(
      `\`{}\` needs text, a number, a boolean or a \`toString()\`, got ${value === null ? "null" : typeof value}: use \`{:?}\``,
    ),
  );
}
