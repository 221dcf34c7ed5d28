import { badArgument } from "./arguments.js";
import { atCaller } from "./stack.js";

/**
 * An index or range lies outside the slice, is reversed, or is not a whole number. Indices are
 * never wrapped or clamped.
 *
 * @rust the panic "index out of bounds"
 * @group Errors
 * @example
 * ```ts
 * Vec.of(1, 2).index(-1); // throws BoundsError
 * ```
 */
export class BoundsError extends RangeError {
  /** @hidden */
  override name = "BoundsError";
}

/**
 * A byte index falls inside a character.
 *
 * @rust the panic "is not a char boundary"
 * @group Errors
 * @example
 * ```ts
 * Str.from("é").slice(0, 1); // throws CharBoundaryError
 * ```
 */
export class CharBoundaryError extends RangeError {
  /** @hidden */
  override name = "CharBoundaryError";
}

/** Whether `value` is a whole number from 0 to `max`. */
export const isIndex = (value: number, max: number): boolean =>
  Number.isInteger(value) && value >= 0 && value <= max;

/** Throws unless `value` is a number that a `usize` could hold. */
export function expectCount(name: string, value: number, min = 0): void {
  if (typeof value !== "number") badArgument(name, "a number", value);
  if (!Number.isInteger(value) || value < min) {
    throw atCaller(
      new BoundsError(`\`${name}\` must be a whole number of at least ${min}, got ${value}`),
    );
  }
}

/** `value` as a number, if a `usize` could hold it. */
export function countOf(name: string, value: Usize, min?: number): number {
  const count = usize(value);
  expectCount(name, count, min);
  return count;
}

export function indexOutOfBounds(index: number, length: number, name = "index"): never {
  if (typeof index !== "number") badArgument(name, "a number", index);
  const why = isIndex(index, Infinity) ? "is out of bounds" : "is not a whole number from 0 up";
  throw atCaller(new BoundsError(`${name} ${index} ${why}: the length is ${length}`));
}

/** Throws unless `index` is that of an element. */
export function expectElement(index: number, length: number): void {
  if (!isIndex(index, length - 1)) indexOutOfBounds(index, length);
}

/** Throws unless `index` is a place between elements, which may be the end. */
export function expectPosition(index: number, length: number, name?: string): void {
  if (!isIndex(index, length)) indexOutOfBounds(index, length, name);
}

function rangeOutOfBounds(start: number, end: number, length: number): never {
  if (typeof start !== "number") badArgument("start", "a number", start);
  if (typeof end !== "number") badArgument("end", "a number", end);
  const why =
    !isIndex(start, Infinity) || !isIndex(end, Infinity)
      ? "must be of whole numbers from 0 up"
      : start > length || end > length
        ? "is out of bounds"
        : "starts after it ends";
  throw atCaller(new BoundsError(`range ${start}..${end} ${why}: the length is ${length}`));
}

export function expectRange(start: number, end: number, length: number): void {
  if (!isIndex(end, length) || !isIndex(start, end)) rangeOutOfBounds(start, end, length);
}

/** Whether a range is in bounds. One that Rust could not even write still throws. */
export function rangeFits(start: number, end: number, length: number): boolean {
  if (!isIndex(start, Infinity) || !isIndex(end, Infinity)) rangeOutOfBounds(start, end, length);
  return start <= end && end <= length;
}

export function capacityOverflow(wanted: number, limit: number, unit: string): never {
  throw atCaller(
    new RangeError(`capacity overflow: ${wanted} ${unit} is past the limit of ${limit}`),
  );
}

/**
 * An index, a length or a count. It may be a `bigint`, as `parse("usize")` gives.
 *
 * @rust `usize`
 * @group Slices
 */
export type Usize = number | bigint;

/** `value`, with a `bigint` made a number. One too large for that is out of bounds all the same. */
export function usize(value: Usize): number;
export function usize(value: Usize | undefined): number | undefined;
export function usize(value: Usize | undefined): number | undefined {
  return typeof value === "bigint" ? Number(value) : value;
}

export function storageHasShrunk(needed: number, length: number): never {
  throw atCaller(
    new BoundsError(
      `this slice needs ${needed} elements, but what it was taken from now has ${length}\n` +
        "  help: the array has shrunk, or its buffer was detached, as when WebAssembly memory grows: take a new slice",
    ),
  );
}
