import { atCaller } from "../../errors/stack.js";
import { pad, type Spec } from "./template.js";

/** A number that is not negative, as `digits` × 10^`exponent`. */
type Decimal = [digits: bigint, exponent: number];

/** The fewest digits that still identify `value`. */
function shortest(value: number | bigint): Decimal {
  const [mantissa, exponent = "0"] = String(value).split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

/** Every digit of `value`. Doubling a float is exact, and a half is five tenths. */
function exact(value: number | bigint): Decimal {
  let halvings = 0;
  if (typeof value === "number") for (; !Number.isInteger(value); halvings++) value *= 2;
  return [BigInt(value) * 5n ** BigInt(halvings), -halvings];
}

/** The number in units of 10^`unit`. A tie goes to the even digit, where `toFixed` rounds up. */
function round([digits, exponent]: Decimal, unit: number): bigint {
  if (exponent >= unit) return digits * 10n ** BigInt(exponent - unit);
  const divisor = 10n ** BigInt(unit - exponent);
  const quotient = digits / divisor;
  return 2n * (digits % divisor) + (quotient % 2n) > divisor ? quotient + 1n : quotient;
}

const withPoint = (digits: string, places: number) =>
  places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;

function fixed(value: number | bigint, precision: number | undefined, leastPlaces: number): string {
  const decimal = precision === undefined ? shortest(value) : exact(value);
  const places = precision ?? Math.max(-decimal[1], leastPlaces);
  return withPoint(String(round(decimal, -places)).padStart(places + 1, "0"), places);
}

function scientific(value: number | bigint, precision: number | undefined, letter: string): string {
  const decimal = precision === undefined ? shortest(value) : exact(value);
  let power = decimal[0] ? String(decimal[0]).length - 1 + decimal[1] : 0;
  let digits = String(decimal[0]).replace(/(?<=.)0+$/, "");
  if (precision !== undefined) {
    digits = String(round(decimal, power - precision)).padEnd(precision + 1, "0");
    // Rounding 9.99 up adds a digit.
    power += digits.length - (precision + 1);
    digits = digits.slice(0, precision + 1);
  }
  return `${withPoint(digits, digits.length - 1)}${letter}${power}`;
}

const RADIX: Record<string, number | undefined> = { b: 2, o: 8, x: 16, X: 16 };

/**
 * A negative number is shown in two's complement, in the fewest of 32, 64, 128… bits that hold it.
 */
function inRadix(value: bigint, radix: number): string {
  let bits = 32;
  while (value < 0 && BigInt.asIntN(bits, value) !== value) bits *= 2;
  return (value < 0 ? BigInt.asUintN(bits, value) : value).toString(radix);
}

/**
 * JavaScript has one number type: a safe integer is shown as Rust's `i64`, unless it is given a
 * precision, and any other number as `f64`.
 */
export function formatNumber(value: number | bigint, spec: Spec): string {
  const { style, debug, precision } = spec;
  const whole = typeof value === "bigint" || Number.isInteger(value);
  const negative = value < 0 || Object.is(value, -0);
  const size = negative ? -value : value;
  const radix = style ? RADIX[style] : undefined;
  let sign = negative ? "-" : spec.plus && !Number.isNaN(value) ? "+" : "";
  let digits: string;

  if (radix && whole) {
    sign = (spec.plus ? "+" : "") + (spec.alternate ? `0${style.toLowerCase()}` : "");
    digits = inRadix(BigInt(value), radix);
    if (style === "X") digits = digits.toUpperCase();
  } else if (radix && !debug) {
    throw atCaller(new TypeError(`\`{:${style}}\` needs a whole number, got ${value}`));
  } else if (typeof size === "number" && !Number.isFinite(size)) {
    digits = size ? "inf" : "NaN";
  } else if (style === "e" || style === "E") {
    digits = scientific(size, precision, style);
  } else if (
    typeof size === "bigint" ||
    (precision === undefined && value && Number.isSafeInteger(value))
  ) {
    digits = String(size);
  } else if (
    debug &&
    precision === undefined &&
    (!Number.isSafeInteger(value) || Object.is(value, -0))
  ) {
    digits =
      size >= 1e16 || (size && size < 1e-4)
        ? scientific(size, undefined, "e")
        : fixed(size, undefined, 1);
  } else {
    digits = fixed(size, precision, 0);
  }
  return spec.zero
    ? sign + digits.padStart(spec.width - sign.length, "0")
    : pad(sign + digits, spec, ">");
}
