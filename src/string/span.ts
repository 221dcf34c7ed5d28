import { badArgument } from "../errors/arguments.js";
import { CharBoundaryError, expectPosition, expectRange, isIndex } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import { invalidUtf8 } from "../errors/utf8.js";
import { Handle } from "../core/handle.js";
import { quote } from "../data/escape.js";
import { endOf, readAll, spanOf } from "../slice/items.js";
import type { Char } from "./char.js";
import { Text } from "./text.js";
import {
  charStart,
  codePointAt,
  copyOf,
  decode,
  encode,
  firstInvalid,
  isContinuation,
  widthOf,
} from "./utf8.js";

export function charAt(bytes: Uint8Array, at: number): Char {
  const point = codePointAt(bytes, at);
  // The engine inlines only `fromCharCode`.
  return (point > 0xffff ? String.fromCodePoint(point) : String.fromCharCode(point)) as Char;
}

export const isText = (value: unknown): value is Handle<Text> =>
  value instanceof Handle && "charIndices" in value;

/**
 * The UTF-8 of a text argument, which is read once. It shares a handle's memory, so use it at once.
 */
export function bytesOf(name: string, text: unknown): Uint8Array {
  if (typeof text === "string") return encode(text);
  if (!isText(text)) badArgument(name, "a string, a Str or a RustString", text);
  text._loan.read();
  return text._cell.value.bytes.subarray(text._start, endOf(text));
}

/** A private copy of a list argument, whose items must be whole numbers up to `max`. */
export function unitsOf<A extends Uint8Array | Uint16Array>(
  name: string,
  source: unknown,
  Units: new (items: ArrayLike<number>) => A,
  max: number,
): A {
  const items = readAll<number>(source, name);
  const bad = items.findIndex((item) => !isIndex(item, max));
  if (bad >= 0)
    throw atCaller(
      new TypeError(
        `\`${name}[${bad}]\` must be a whole number from 0 to ${max}, got ${String(items[bad])}`,
      ),
    );
  return new Units(items);
}

/** As `unitsOf`. What is known to be bytes needs no look at each. */
export function bytesIn(source: unknown): Uint8Array {
  const { _cell: cell, _loan: loan, _start: start, _end: end } = spanOf<number>(source, "bytes");
  const list = cell.value as Uint8Array;
  // By its tag, as `instanceof` fails for bytes from another realm.
  if (list[Symbol.toStringTag] !== "Uint8Array") return unitsOf("bytes", source, Uint8Array, 0xff);
  loan.read();
  return copyOf(list, start, end);
}

export function validated(source: unknown): Text {
  const bytes = bytesIn(source);
  const invalid = firstInvalid(bytes);
  if (invalid) throw invalidUtf8(bytes, ...invalid);
  return new Text(bytes);
}

/** Whether `index`, which is in bounds, is a character boundary of a string of `length` bytes. */
export const onBoundary = (handle: Handle<Text>, index: number, length: number): boolean =>
  index === length || !isContinuation(handle._cell.value.bytes[handle._start + index]);

const EXCERPT = 16;

/** Throws for an index, called `what`, inside the character at byte `index`. */
export function insideChar(
  handle: Handle<Text>,
  index: number,
  what = `byte index ${index}`,
): never {
  const { bytes } = handle._cell.value;
  const [first, last] = [handle._start, endOf(handle)];
  const at = charStart(bytes, first + index);
  const from = at - EXCERPT > first ? charStart(bytes, at - EXCERPT) : first;
  const to = at + EXCERPT < last ? charStart(bytes, at + EXCERPT) : last;
  const excerpt = `${from > first ? "…" : ""}${quote(decode(bytes, from, to))}${to < last ? "…" : ""}`;
  const range = `${at - first}..${at - first + widthOf(bytes[at])}`;
  throw atCaller(
    new CharBoundaryError(
      `${what} is not a char boundary: it is inside '${charAt(bytes, at)}' (bytes ${range}) of ${excerpt}`,
    ),
  );
}

export function expectBoundary(
  handle: Handle<Text>,
  index: number,
  length: number,
  name = "index",
): void {
  expectPosition(index, length, name);
  if (!onBoundary(handle, index, length)) insideChar(handle, index);
}

export function expectTextRange(
  handle: Handle<Text>,
  start: number,
  end: number,
  length: number,
): void {
  expectRange(start, end, length);
  if (!onBoundary(handle, start, length)) insideChar(handle, start);
  if (!onBoundary(handle, end, length)) insideChar(handle, end);
}
