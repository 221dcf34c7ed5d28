import { loneSurrogate } from "../errors/utf8.js";
import { NodeBuffer } from "./native.js";

/** The same memory as a `Buffer`, if the runtime has those. */
export const asBuffer = (bytes: Uint8Array, start: number, end: number): Buffer | undefined =>
  NodeBuffer?.from(bytes.buffer, bytes.byteOffset + start, end - start);

/** Up to this length, a loop in JavaScript beats the cost of calling native code. */
export const SHORT = 48;

export const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The length of the character that starts with `lead`. */
export const widthOf = (lead: number): number =>
  lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;

/** The start of the character that byte `at` belongs to. */
export function charStart(bytes: Uint8Array, at: number): number {
  while (isContinuation(bytes[at])) at--;
  return at;
}

export function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const width = widthOf(lead);
  let point = lead & (0x7f >> width);
  for (let i = 1; i < width; i++) point = (point << 6) | (bytes[at + i] & 0x3f);
  return point;
}

/** Writes `text` at `at` and returns where it ends. Needs room for three bytes a code unit. */
export function writeShort(text: string, bytes: Uint8Array, at: number): number {
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      bytes[at++] = unit;
      continue;
    }
    let point = unit;
    if (unit < 0x800) {
      bytes[at++] = 0xc0 | (unit >> 6);
    } else {
      if ((unit & 0xf800) === 0xd800) {
        point = text.codePointAt(i)!;
        if (point === unit) throw loneSurrogate(unit, i);
        i++;
        bytes[at++] = 0xf0 | (point >> 18);
        bytes[at++] = 0x80 | ((point >> 12) & 0x3f);
      } else {
        bytes[at++] = 0xe0 | (unit >> 12);
      }
      bytes[at++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (point & 0x3f);
  }
  return at;
}

const scratch = new Uint8Array(3 * SHORT);
// A test's jsdom has neither of these.
const encoder = typeof TextEncoder === "function" ? new TextEncoder() : undefined;
const decoder =
  typeof TextDecoder === "function" ? new TextDecoder("utf-8", { ignoreBOM: true }) : undefined;

/** Encodes into room for the worst case and copies, which beats counting the bytes first. */
export function encodeLossy(text: string): Uint8Array {
  const room = NodeBuffer?.allocUnsafe(3 * text.length) ?? new Uint8Array(3 * text.length);
  const length =
    encoder?.encodeInto(text, room).written ??
    writeShort(text.replace(/\p{Surrogate}/gu, "\ufffd"), room, 0);
  return new Uint8Array(room.subarray(0, length));
}

/** `text` as UTF-8, in an array of just that length. */
export function encode(text: string): Uint8Array {
  if (text.length <= SHORT) {
    return copyOf(scratch, 0, writeShort(text, scratch, 0));
  }
  const bytes = encodeLossy(text);
  // A lone surrogate has become U+FFFD, which native code finds sooner than it checks the text.
  if (asBuffer(bytes, 0, bytes.length)?.includes("\ufffd") ?? true) {
    const lone = /\p{Surrogate}/u.exec(text);
    if (lone) throw loneSurrogate(lone[0].charCodeAt(0), lone.index);
  }
  return bytes;
}

/** Invalid bytes become U+FFFD, just as Rust's `from_utf8_lossy` replaces them. */
export function decodeLossy(bytes: Uint8Array): string {
  if (decoder) return decoder.decode(bytes);
  let text = "";
  for (let invalid; (invalid = firstInvalid(bytes));) {
    text += `${decodeByHand(bytes, 0, invalid[0])}\ufffd`;
    bytes = bytes.subarray(invalid[0] + (invalid[1] ?? 3));
  }
  return text + decodeByHand(bytes, 0, bytes.length);
}

/** The engine keeps a short array in its own heap, and has to move it out to make a view of it. */
const shortText = NodeBuffer?.alloc(64);

/** A copy of `bytes` from `start` up to `end`. */
export function copyOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  if (end - start > SHORT) return new Uint8Array(bytes.subarray(start, end));
  const copy = new Uint8Array(end - start);
  for (let at = start; at < end; at++) copy[at - start] = bytes[at];
  return copy;
}

export function decode(bytes: Uint8Array, start: number, end: number): string {
  if (end - start <= SHORT / 4) return decodeByHand(bytes, start, end);
  if (!shortText || end - start > shortText.length)
    return asBuffer(bytes, start, end)?.toString() ?? decodeLossy(bytes.subarray(start, end));
  for (let at = start; at < end; at++) shortText[at - start] = bytes[at];
  return shortText.toString(undefined, 0, end - start);
}

function decodeByHand(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let at = start; at < end; at += widthOf(bytes[at]))
    text += String.fromCodePoint(codePointAt(bytes, at));
  return text;
}

/** Where `bytes` stop being UTF-8 and how many are at fault, or `undefined` if all are valid. */
export function firstInvalid(
  bytes: Uint8Array,
): [at: number, length: number | undefined] | undefined {
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at];
    const width = widthOf(lead);
    if (lead >= 0x80 && (lead < 0xc2 || lead > 0xf4)) return [at, 1];
    for (let i = 1; i < width; i++) {
      if (at + i === bytes.length) return [at, undefined];
      // The second byte rules out overlong forms, surrogates and all above U+10FFFF.
      const low = i > 1 ? 0x80 : lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
      const high = i > 1 ? 0xbf : lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
      if (bytes[at + i] < low || bytes[at + i] > high) return [at, i];
    }
    at += width;
  }
}

export const lowerAscii = (byte: number) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte);
export const upperAscii = (byte: number) => (byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte);
