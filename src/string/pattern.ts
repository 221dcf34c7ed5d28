import { badArgument } from "../errors/arguments.js";
import type { Loan } from "../core/loan.js";
import type { Char } from "./char.js";
import { expectChar } from "./one-char.js";
import { bytesOf, isText } from "./span.js";
import { asBuffer, charStart, codePointAt, widthOf } from "./utf8.js";

/** A compiled pattern. Positions are in `bytes`, and -1 means that there is no match. */
export interface Matcher {
  /** Whether each match is one character, so that a search from either end finds the same ones. */
  readonly isOneChar: boolean;
  /** The start of the first match from `start` up to `end`. */
  find(bytes: Uint8Array, start: number, end: number): number;
  /** The start of the last match. */
  rfind(bytes: Uint8Array, start: number, end: number): number;
  /** The length of the match that starts at `at`. */
  width(bytes: Uint8Array, at: number): number;
  /** The end of a match at the very start. */
  prefix(bytes: Uint8Array, start: number, end: number): number;
  /** The start of a match at the very end. */
  suffix(bytes: Uint8Array, start: number, end: number): number;
}

/** A match this near is found sooner by a loop than by a call to native code. */
const NEAR = 256;
/** Native search can take the product of both lengths, so it gets only short needles. */
const NATIVE_NEEDLE = 32;

class TextMatcher implements Matcher {
  readonly #needle: Uint8Array;
  #forward: Uint32Array | undefined;
  #backward: Uint32Array | undefined;

  constructor(needle: Uint8Array) {
    this.#needle = needle;
  }

  get isOneChar(): boolean {
    return this.#needle.length === widthOf(this.#needle[0]);
  }

  find(bytes: Uint8Array, start: number, end: number): number {
    const needle = this.#needle;
    const near = Math.min(end, start + NEAR);
    if (needle.length === 1) {
      const byte = needle[0];
      for (let at = start; at < near; at++) if (bytes[at] === byte) return at;
      if (near === end) return -1;
    }
    return needle.length ? this.#findFar(bytes, start, end) : start;
  }

  rfind(bytes: Uint8Array, start: number, end: number): number {
    return this.#needle.length ? this.#scan(bytes, end - 1, start - 1, -1) : end;
  }

  width(): number {
    return this.#needle.length;
  }

  prefix(bytes: Uint8Array, start: number, end: number): number {
    const needle = this.#needle;
    if (needle.length > end - start) return -1;
    for (let i = 0; i < needle.length; i++) if (bytes[start + i] !== needle[i]) return -1;
    return start + needle.length;
  }

  suffix(bytes: Uint8Array, start: number, end: number): number {
    const at = end - this.#needle.length;
    return at >= start && this.prefix(bytes, at, end) >= 0 ? at : -1;
  }

  #findFar(bytes: Uint8Array, start: number, end: number): number {
    const needle = this.#needle;
    const found =
      end - start > NEAR && needle.length <= NATIVE_NEEDLE
        ? asBuffer(bytes, start, end)?.indexOf(needle)
        : undefined;
    if (found === undefined) return this.#scan(bytes, start, end, 1);
    return found < 0 ? -1 : start + found;
  }

  /** Knuth-Morris-Pratt in either direction: linear however repetitive the text is. */
  #scan(bytes: Uint8Array, from: number, stop: number, step: 1 | -1): number {
    const needle = this.#needle;
    const first = step > 0 ? 0 : needle.length - 1;
    const borders =
      step > 0
        ? (this.#forward ??= bordersOf(needle, first, step))
        : (this.#backward ??= bordersOf(needle, first, step));
    for (let at = from, matched = 0; at !== stop; at += step) {
      while (matched && bytes[at] !== needle[first + matched * step])
        matched = borders[matched - 1];
      if (bytes[at] === needle[first + matched * step] && ++matched === needle.length) {
        return step > 0 ? at + 1 - matched : at;
      }
    }
    return -1;
  }
}

/** For each length of a partial match, the longest shorter one that it ends with. */
function bordersOf(needle: Uint8Array, first: number, step: number): Uint32Array {
  const borders = new Uint32Array(needle.length);
  for (let i = 1, border = 0; i < needle.length; i++) {
    const byte = needle[first + i * step];
    while (border && byte !== needle[first + border * step]) border = borders[border - 1];
    if (byte === needle[first + border * step]) border++;
    borders[i] = border;
  }
  return borders;
}

class CharMatcher implements Matcher {
  readonly isOneChar = true;
  readonly #test: (point: number) => boolean;

  constructor(test: (point: number) => boolean) {
    this.#test = test;
  }

  find(bytes: Uint8Array, start: number, end: number): number {
    for (let at = start; at < end; at += widthOf(bytes[at]))
      if (this.#test(codePointAt(bytes, at))) return at;
    return -1;
  }

  rfind(bytes: Uint8Array, start: number, end: number): number {
    for (let at = end; at > start;) {
      at = charStart(bytes, at - 1);
      if (this.#test(codePointAt(bytes, at))) return at;
    }
    return -1;
  }

  width(bytes: Uint8Array, at: number): number {
    return widthOf(bytes[at]);
  }

  prefix(bytes: Uint8Array, start: number, end: number): number {
    return start < end && this.#test(codePointAt(bytes, start))
      ? start + widthOf(bytes[start])
      : -1;
  }

  suffix(bytes: Uint8Array, start: number, end: number): number {
    return start < end ? this.rfind(bytes, charStart(bytes, end - 1), end) : -1;
  }
}

const isAsciiSpace = (point: number) =>
  point === 0x20 || (point >= 0x09 && point <= 0x0d && point !== 0x0b);

export const ASCII_WHITESPACE: Matcher = new CharMatcher(isAsciiSpace);

/** Unicode's White_Space, as in Rust. JavaScript's `\s` adds U+FEFF and lacks U+0085. */
export const WHITESPACE: Matcher = new CharMatcher((point) =>
  point < 0x80
    ? isAsciiSpace(point) || point === 0x0b
    : /\p{White_Space}/u.test(String.fromCodePoint(point)),
);

/** One-character ASCII patterns are most of all patterns, and are compiled once. */
const ASCII: (Matcher | undefined)[] = new Array<undefined>(0x80).fill(undefined);

/** Compiles `pattern` for a search through `loan`, which a predicate must leave alive. */
export function matcherOf(pattern: unknown, loan: Loan): Matcher {
  if (typeof pattern === "string") {
    const unit = pattern.length === 1 ? pattern.charCodeAt(0) : 0x80;
    if (unit < 0x80) return (ASCII[unit] ??= new TextMatcher(Uint8Array.of(unit)));
    return new TextMatcher(bytesOf("pattern", pattern));
  }
  if (isText(pattern)) return new TextMatcher(bytesOf("pattern", pattern).slice());
  if (typeof pattern === "function") {
    return new CharMatcher((point) => {
      const passes = (pattern as (char: Char) => boolean)(String.fromCodePoint(point) as Char);
      loan.check();
      return passes;
    });
  }
  if (!Array.isArray(pattern))
    badArgument("pattern", "text, an array of characters or a predicate", pattern);
  const points = new Set(
    (pattern as string[]).map((char, at) => {
      expectChar(`pattern[${at}]`, char);
      return codePointAt(bytesOf("pattern", char), 0);
    }),
  );
  return new CharMatcher((point) => points.has(point));
}
