import { ParseError } from "../errors/parse.js";
import { atCaller } from "../errors/stack.js";
import { quote } from "../data/escape.js";
import type { Char } from "./char.js";

/**
 * What `parse` gives for each of Rust's types. `usize` and `isize` have 64 bits.
 *
 * @group Strings
 */
export type Parsed = Record<`${"i" | "u"}${8 | 16 | 32}` | "f32" | "f64", number> &
  Record<`${"i" | "u"}${64 | 128 | "size"}`, bigint> &
  Record<"bool", boolean> &
  Record<"char", Char>;

type Fail = (kind: ParseError["kind"], why: string) => never;

export function parseAs<Type extends keyof Parsed>(text: string, type: Type): Parsed[Type] {
  const [known, sign, bits] =
    (typeof type === "string" &&
      /^(?:([iu])(8|16|32|64|128|size)|f32|f64|bool|char)$/.exec(type)) ||
    [];
  if (!known)
    throw atCaller(
      new TypeError(
        `\`type\` must be an integer type such as "u8", or "f32", "f64", "bool" or "char", got ${String(type)}`,
      ),
    );
  const fail: Fail = (kind, why) => {
    const shown = quote([...text.slice(0, 80)].slice(0, 40).join(""));
    const padded = text !== text.trim() ? "\n  help: trim() it first" : "";
    throw atCaller(
      new ParseError(
        `cannot parse ${shown}${text.length > 80 ? "…" : ""} as ${type}: ${why}${padded}`,
        kind,
      ),
    );
  };
  if (!text) fail("Empty", "it is empty");
  let value: unknown;
  if (sign) value = integer(text, sign === "i", +bits || 64, fail);
  else if (type[0] === "f") value = float(text, type === "f32", fail);
  else if (type === "char")
    value = /^.$/su.test(text) ? text : fail("Invalid", "it is several characters");
  else
    value =
      text === "true" || (text !== "false" && fail("Invalid", "it is neither `true` nor `false`"));
  return value as Parsed[Type];
}

function integer(text: string, signed: boolean, bits: number, fail: Fail): number | bigint {
  const [read, sign, digits] = (signed ? /^([+-]?)(\d*)/ : /^(\+?)(\d*)/).exec(text)!;
  // Forty digits overflow every type, and a `bigint` of millions would take long to make.
  const value = BigInt(`${sign}0${digits.replace(/^0+/, "").slice(0, 40)}`);
  const limit = 1n << BigInt(bits - +signed);
  // Rust reads from the left, so an overflow comes before a bad digit that follows it.
  if (value >= limit) fail("PosOverflow", `it is above ${limit - 1n}`);
  if (value < -limit) fail("NegOverflow", `it is below ${-limit}`);
  if (!digits || read !== text) fail("InvalidDigit", `it has no digit at byte ${read.length}`);
  return bits < 64 ? Number(value) : value;
}

const FLOAT = /^([+-]?)(?:(inf|infinity)|(nan)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?)$/i;

function float(text: string, single: boolean, fail: Fail): number {
  const [, sign, infinite, nan, whole, fraction = "", exponent = "0"] =
    FLOAT.exec(text) ?? fail("Invalid", "it is no decimal number");
  if (nan) return NaN;
  let size = infinite ? Infinity : Math.abs(Number(text));
  if (single) size = toSingle(size, whole + fraction, Number(exponent) - fraction.length);
  return sign === "-" ? -size : size;
}

/**
 * The `f32` that is nearest to `digits` × 10^`exponent`, whose nearest `f64` is `size`. Rounding twice
 * goes wrong only if that lies halfway between two of them, and then the digits decide.
 */
function toSingle(size: number, digits: string, exponent: number): number {
  const [below, above] = [1 - 2 ** -52, 1 + 2 ** -52].map((by) => Math.fround(size * by));
  if (below === above) return Math.fround(size);
  // No such point has 200 digits, so of the rest it only matters whether one is not zero.
  const significant = digits.replace(/^0+/, "");
  const head = significant.slice(0, 200) + (/[1-9]/.test(significant.slice(200)) ? "1" : "0");
  const power = exponent + significant.length - head.length;
  const exact = BigInt(head) * 2n ** 151n * 10n ** BigInt(Math.max(power, 0));
  const [low, high] = [below, Math.min(above, 2 ** 128)].map((end) => BigInt(end * 2 ** 150));
  const halfway = (low + high) * 10n ** BigInt(Math.max(-power, 0));
  return exact < halfway ? below : exact > halfway ? above : Math.fround(size);
}
