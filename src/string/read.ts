import { countOf, expectPosition, rangeFits, usize, type Usize } from "../errors/range.js";
import { Cell } from "../core/cell.js";
import { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { share } from "../core/share.js";
import { jsonOf } from "../owned/json.js";
import { escapeDebug } from "../data/escape.js";
import type { Ordering } from "../data/order.js";
import { Generated } from "../iter/sources.js";
import { Iter } from "../slice/handles.js";
import { Slice } from "../slice/handles.js";
import { endOf } from "../slice/items.js";
import { changeCase } from "./case.js";
import { CharIndices, Chars, graphemesIn, type Sliceable } from "./iter.js";
import { parseAs, type Parsed } from "./parse.js";
import type { Char } from "./char.js";
import { bytesOf, expectBoundary, expectTextRange, insideChar, onBoundary } from "./span.js";
import { expectSize, Text } from "./text.js";
import { byteOfUnit, unitsBefore } from "./utf16.js";
import { decode, lowerAscii, upperAscii } from "./utf8.js";

/**
 * The methods of `str` that measure, slice, convert and compare. Every index is in bytes. The handle
 * classes are built from these methods, and so come as parameters under their own names.
 */
export abstract class StrMethods<Str, RustString, StrLike> extends Handle<Text> {
  /** @internal A slice between two character boundaries, counted from the start of the cell. */
  declare readonly _str: (loan: Loan, start: number, end: number) => Str;
  /** @internal A new string that takes `text` over. */
  declare readonly _string: (text: Text) => RustString;

  /** @internal A shared reference to the whole text, from which slices are cut. */
  _all(): Sliceable<Str> {
    return this.ref() as Sliceable<Str>;
  }

  /** @internal */
  override _peek(): string {
    return decode(this._cell.value.bytes, this._start, endOf(this));
  }

  /**
   * The length in bytes.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::len`
   * @example
   * ```ts
   * Str.from("Здравствуйте").len(); // => 24
   * ```
   */
  len(): number {
    this._loan.read();
    return endOf(this) - this._start;
  }

  /**
   * Whether there are no bytes.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::is_empty`
   */
  isEmpty(): boolean {
    return this.len() === 0;
  }

  /**
   * A shared reference to the whole text.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&s`
   */
  ref(): Str {
    return this._str(share(this._loan), this._start, endOf(this));
  }

  /**
   * A shared reference to the bytes from `start` up to `end`, in O(1).
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` for a range that is reversed or
   * out of bounds.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&s[start..end]`
   * @example
   * ```ts
   * const hello = Str.from("Здравствуйте");
   * hello.slice(0, 4).toString(); // => "Зд"
   * hello.slice(0, 1); // throws CharBoundaryError
   * ```
   */
  slice(start: Usize = 0, end?: Usize): Str {
    start = usize(start);
    end = usize(end);
    const length = this.len();
    if (end === undefined) end = length;
    expectTextRange(this, start, end, length);
    return this._str(share(this._loan), this._start + start, this._start + end);
  }

  /**
   * As `slice`, but gives `undefined` inside a character and for a range that is reversed or out of
   * bounds.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `s.get(start..end)`
   */
  trySlice(start: Usize = 0, end: Usize = this.len()): Str | undefined {
    start = usize(start);
    end = usize(end);
    const fits =
      rangeFits(start, end, this.len()) && this.isCharBoundary(start) && this.isCharBoundary(end);
    return fits ? this.slice(start, end) : undefined;
  }

  /**
   * Whether a character starts, or the text ends, at `index`.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::is_char_boundary`
   */
  isCharBoundary(index: Usize): boolean {
    const length = this.len();
    index = countOf("index", index);
    return index <= length && onBoundary(this, index, length);
  }

  /**
   * The last character boundary that is not after `index`.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::floor_char_boundary`
   * @example
   * ```ts
   * const text = Str.from("añb");
   * text.slice(0, text.floorCharBoundary(2)).toString(); // => "a"
   * ```
   */
  floorCharBoundary(index: Usize): number {
    return nearestBoundary(this, index, -1);
  }

  /**
   * The first character boundary that is not before `index`, or else the length.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::ceil_char_boundary`
   */
  ceilCharBoundary(index: Usize): number {
    return nearestBoundary(this, index, 1);
  }

  /**
   * The text before `mid`, and that from it on.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_at`
   */
  splitAt(mid: Usize): [Str, Str] {
    mid = usize(mid);
    expectBoundary(this, mid, this.len(), "mid");
    return [this.slice(0, mid), this.slice(mid)];
  }

  /**
   * As `splitAt`, but gives `undefined` inside a character and past the end.
   *
   * @throws `BoundsError` for a negative or fractional index.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_at_checked`
   */
  splitAtChecked(mid: Usize): [Str, Str] | undefined {
    mid = usize(mid);
    return this.isCharBoundary(mid) ? this.splitAt(mid) : undefined;
  }

  /**
   * The UTF-8 bytes as a slice, which copies nothing.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::as_bytes`
   * @example
   * ```ts
   * Str.from("é").asBytes().toArray(); // => [0xc3, 0xa9]
   * ```
   */
  asBytes(): Slice<number> {
    const loan = share(this._loan);
    return new Slice(
      new Cell(this._cell.value.bytes, this._cell.rules),
      loan,
      this._start,
      endOf(this),
    );
  }

  /**
   * Iterates over the bytes.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::bytes`
   */
  bytes(): Iter<number> {
    return this.asBytes().iter();
  }

  /**
   * Iterates over the Unicode scalar values.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::chars`
   * @example
   * ```ts
   * [...Str.from("a😀").chars()]; // => ["a", "😀"]
   * ```
   */
  chars(): Iter<Char> {
    return new Iter(new Chars(share(this._loan), this._cell.value.bytes, this._start, endOf(this)));
  }

  /**
   * Iterates over the characters, each with the byte at which it starts.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::char_indices`
   * @example
   * ```ts
   * [...Str.from("éa").charIndices()]; // => [[0, "é"], [2, "a"]]
   * ```
   */
  charIndices(): Iter<[number, Char]> {
    const loan = share(this._loan);
    return new Iter(new CharIndices(loan, this._cell.value.bytes, this._start, endOf(this)));
  }

  /**
   * Iterates over what a reader sees as letters, by the runtime's `Intl.Segmenter`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `graphemes(true)` of the unicode-segmentation crate
   * @example
   * ```ts
   * [...Str.from("e\u0301🇳🇴").graphemes()].length; // => 2
   * ```
   */
  graphemes(): Iter<Str> {
    const all = this._all();
    return new Iter(new Generated(all._loan, graphemesIn(all)));
  }

  /**
   * Iterates over the UTF-16 code units.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::encode_utf16`
   */
  encodeUtf16(): Iter<number> {
    const chars = this.chars();
    function* units() {
      for (const char of chars) for (let at = 0; at < char.length; at++) yield char.charCodeAt(at);
    }
    return new Iter(new Generated(share(this._loan), units()));
  }

  /**
   * The JavaScript string index for a byte index. The first call on a long text scans it; later
   * ones take O(1).
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `s[..index].encode_utf16().count()`
   * @example
   * ```ts
   * Str.from("😀 ok").toUtf16Index(5); // => 3
   * ```
   */
  toUtf16Index(byteIndex: number): number {
    expectBoundary(this, byteIndex, this.len(), "byteIndex");
    return (
      unitsBefore(this._cell.value, this._start + byteIndex) -
      unitsBefore(this._cell.value, this._start)
    );
  }

  /**
   * The byte index for a JavaScript string index. The first call on a long text scans it; later
   * ones take O(log n).
   *
   * @throws `CharBoundaryError` inside a surrogate pair, `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust the inverse of `s[..index].encode_utf16().count()`
   * @example
   * ```ts
   * Str.from("😀 ok").fromUtf16Index(3); // => 5
   * ```
   */
  fromUtf16Index(index: Usize): number {
    index = usize(index);
    const units = this.toUtf16Index(this.len());
    expectPosition(index, units);
    const text = this._cell.value;
    const byte = byteOfUnit(text, unitsBefore(text, this._start) + index) - this._start;
    if (this.toUtf16Index(byte) !== index) insideChar(this, byte, `UTF-16 index ${index}`);
    return byte;
  }

  /**
   * The text `count` times over.
   *
   * @throws `RangeError` past 1 GiB, before any memory is taken.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::repeat`
   */
  repeat(count: Usize): RustString {
    const unit = bytesOf("this", this);
    count = countOf("count", count);
    expectSize(unit.length * count);
    const bytes = new Uint8Array(unit.length * count);
    if (count) bytes.set(unit);
    for (let filled = unit.length; filled < bytes.length; filled *= 2)
      bytes.copyWithin(filled, 0, filled);
    return this._string(new Text(bytes));
  }

  /**
   * The text in lower case, by Unicode's rules and for no one language.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::to_lowercase`
   */
  toLowercase(): RustString {
    return this._string(changeCase(this, lowerAscii, (text) => text.toLowerCase()));
  }

  /**
   * The text in upper case, by Unicode's rules and for no one language.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::to_uppercase`
   * @example
   * ```ts
   * Str.from("straße").toUppercase().toString(); // => "STRASSE"
   * ```
   */
  toUppercase(): RustString {
    return this._string(changeCase(this, upperAscii, (text) => text.toUpperCase()));
  }

  /**
   * The text with only `A` to `Z` lowered.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::to_ascii_lowercase`
   */
  toAsciiLowercase(): RustString {
    return this._string(new Text(bytesOf("this", this).map(lowerAscii)));
  }

  /**
   * The text with only `a` to `z` raised.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::to_ascii_uppercase`
   */
  toAsciiUppercase(): RustString {
    return this._string(new Text(bytesOf("this", this).map(upperAscii)));
  }

  /**
   * Whether every character is ASCII.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::is_ascii`
   */
  isAscii(): boolean {
    return bytesOf("this", this).every((byte) => byte < 0x80);
  }

  /**
   * Whether both are equal but for the case of ASCII letters.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::eq_ignore_ascii_case`
   */
  eqIgnoreAsciiCase(other: StrLike): boolean {
    const [a, b] = [bytesOf("this", this), bytesOf("other", other)];
    return a.length === b.length && a.every((byte, at) => lowerAscii(byte) === lowerAscii(b[at]));
  }

  /**
   * The text with quotes, backslashes and unprintable characters escaped.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::escape_debug`
   * @example
   * ```ts
   * Str.from("a\n\u200b").escapeDebug(); // => "a\\n\\u{200b}"
   * ```
   */
  escapeDebug(): string {
    return escapeDebug(this.toString());
  }

  /**
   * Reads the whole text as a value of one of Rust's types. An integer of 64 bits or more is a `bigint`.
   * No white space is allowed around it.
   *
   * @throws `ParseError` where Rust gives `Err`.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::parse`
   * @example
   * ```ts
   * Str.from("42").parse("u8"); // => 42
   * Str.from("256").parse("u8"); // throws ParseError
   * ```
   */
  parse<Type extends keyof Parsed>(type: Type): Parsed[Type] {
    return parseAs(this.toString(), type);
  }

  /**
   * The same as {@link Str.toOwned | toOwned}: the clone of what is borrowed is an owner.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Clone::clone`, on a `&String`
   */
  clone(): RustString {
    return this.toOwned();
  }

  /**
   * Copies the text into a string with its own owner.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::to_owned`
   */
  toOwned(): RustString {
    return this._string(new Text(bytesOf("this", this).slice()));
  }

  /**
   * Whether both have the same bytes.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `a == b`
   */
  equals(other: StrLike): boolean {
    return this.compare(other) === 0;
  }

  /**
   * Compares by bytes, which is the order of code points. JavaScript's `<` differs beyond U+FFFF.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `Ord::cmp`
   * @example
   * ```ts
   * Str.from("\uffff").compare("😀"); // => -1
   * ```
   */
  compare(other: StrLike): Ordering {
    const length = this.len();
    const { bytes } = this._cell.value;
    const theirs = bytesOf("other", other);
    for (let at = 0; at < length && at < theirs.length; at++) {
      if (bytes[this._start + at] !== theirs[at])
        return bytes[this._start + at] < theirs[at] ? -1 : 1;
    }
    return Math.sign(length - theirs.length) as Ordering;
  }

  /**
   * The text as a JavaScript string, which is a copy and borrows nothing.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `ToString::to_string`
   */
  override toString(): string {
    this._loan.read();
    return this._peek();
  }

  /**
   * As `toString()`, for `JSON.stringify`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `serde::Serialize`
   */
  toJSON(): string {
    return jsonOf(this, () => this.toString());
  }
}

function nearestBoundary(
  text: StrMethods<unknown, unknown, never>,
  index: Usize,
  step: number,
): number {
  const length = text.len();
  let at = Math.min(countOf("index", index), length);
  while (!onBoundary(text, at, length)) at += step;
  return at;
}
