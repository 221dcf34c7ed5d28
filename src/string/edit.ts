import { expectFunction, refuseArguments } from "../errors/arguments.js";
import { countOf, indexOutOfBounds, usize, type Usize } from "../errors/range.js";
import type { Handle } from "../core/handle.js";
import { hold } from "../core/hold.js";
import type { Loan } from "../core/loan.js";
import { Iter } from "../slice/handles.js";
import { SearchMethods } from "./search.js";
import type { Char } from "./char.js";
import { Chars } from "./iter.js";
import { expectChar } from "./one-char.js";
import { bytesOf, charAt, expectBoundary, expectTextRange } from "./span.js";
import { NO_BYTES, Text } from "./text.js";
import { charStart, encode, lowerAscii, SHORT, upperAscii, widthOf, writeShort } from "./utf8.js";

/** The methods of `String`. One that throws has changed nothing. */
export abstract class StringMethods<
  Str,
  RustString,
  StrLike,
  Pattern,
  StringMut,
> extends SearchMethods<Str, RustString, StrLike, Pattern> {
  /** @internal */
  declare readonly _stringMut: (loan: Loan) => StringMut;

  /** @internal Counts a write, and gives the storage. */
  _edit(): Text {
    this._loan.write();
    return this._cell.value;
  }

  /**
   * A mutable reference, which lasts until its last use and needs no release.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut s`
   */
  refMut(): StringMut {
    return this._stringMut(this._loan.lend());
  }

  /**
   * A shared reference to the whole text.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `String::as_str`
   */
  asStr(): Str {
    return this.ref();
  }

  /**
   * How many bytes fit before the string has to grow.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `String::capacity`
   */
  capacity(): number {
    this._loan.read();
    return this._cell.value.bytes.length;
  }

  /**
   * Makes room for at least `additional` more bytes.
   *
   * @throws `RangeError` past 1 GiB.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::reserve`
   */
  reserve(additional: Usize): void {
    const text = this._edit();
    additional = countOf("additional", additional);
    text.reserve(additional);
  }

  /**
   * Gives up the spare capacity.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::shrink_to_fit`
   */
  shrinkToFit(): void {
    const text = this._edit();
    if (text.bytes.length > text.length) text.reallocate(text.length);
  }

  /**
   * Adds one character at the end.
   *
   * @throws `TypeError` unless `char` is one character.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::push`
   */
  push(char: string): void {
    if (arguments.length > 1) refuseArguments("push", arguments, "pushStr(text)");
    expectChar("char", char);
    this.pushStr(char as StrLike);
  }

  /**
   * Adds `text` at the end.
   *
   * @throws `Utf8Error` for a lone surrogate.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::push_str`
   * @example
   * ```ts
   * const s = RustString.from("foo");
   * s.pushStr("bar");
   * s.toString(); // => "foobar"
   * ```
   */
  pushStr(text: StrLike): void {
    if (arguments.length > 1) refuseArguments("pushStr", arguments, "pushStr(a + b)");
    const mine = this._edit();
    if (
      typeof text === "string" &&
      text.length <= SHORT &&
      mine.length + 3 * text.length <= mine.bytes.length
    ) {
      mine.length = writeShort(text, mine.bytes, mine.length);
      mine.utf16 = undefined;
    } else {
      mine.append(argument(this, text));
    }
  }

  /**
   * Takes the last character out, or gives `undefined` if there is none.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::pop`
   */
  pop(): Char | undefined {
    const { bytes, length } = this._edit();
    return length ? this.remove(charStart(bytes, length - 1)) : undefined;
  }

  /**
   * Adds one character at byte `index`.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::insert`
   */
  insert(index: Usize, char: string): void {
    expectChar("char", char);
    this.insertStr(index, char as StrLike);
  }

  /**
   * Adds `text` at byte `index`.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::insert_str`
   */
  insertStr(index: Usize, text: StrLike): void {
    index = usize(index);
    const mine = this._edit();
    expectBoundary(this, index, mine.length);
    mine.splice(index, index, argument(this, text));
  }

  /**
   * Takes out the character that starts at byte `index`.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` at or past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::remove`
   */
  remove(index: Usize): Char {
    index = usize(index);
    const text = this._edit();
    if (index === text.length) indexOutOfBounds(index, text.length);
    expectBoundary(this, index, text.length);
    const char = charAt(text.bytes, index);
    text.splice(index, index + widthOf(text.bytes[index]), NO_BYTES);
    return char;
  }

  /**
   * Keeps the first `length` bytes. Does nothing if there are no more.
   *
   * @throws `CharBoundaryError` inside a character.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::truncate`
   */
  truncate(length: Usize): void {
    const text = this._edit();
    length = countOf("length", length);
    if (length < text.length) this.replaceRange(length, text.length, "" as StrLike);
  }

  /**
   * Removes all the text and keeps the capacity.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::clear`
   */
  clear(): void {
    this.truncate(0);
  }

  /**
   * Takes the bytes from `start` up to `end` out at once, and iterates over their characters.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` for a bad range.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::drain`
   * @example
   * ```ts
   * const s = RustString.from("α is alpha");
   * [...s.drain(0, 3)].join(""); // => "α "
   * s.toString(); // => "is alpha"
   * ```
   */
  drain(start: Usize = 0, end?: Usize): Iter<Char> {
    start = usize(start);
    end = usize(end);
    const text = this._edit();
    if (end === undefined) end = text.length;
    expectTextRange(this, start, end, text.length);
    const removed = text.bytes.slice(start, end);
    text.splice(start, end, NO_BYTES);
    return new Iter(new Chars(this._loan.lend(), removed, 0, removed.length));
  }

  /**
   * Replaces the bytes from `start` up to `end` with `text`, which may be of any length.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` for a bad range.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::replace_range`
   * @example
   * ```ts
   * const s = RustString.from("a cat");
   * s.replaceRange(2, 5, "crab");
   * s.toString(); // => "a crab"
   * ```
   */
  replaceRange(start: Usize, end: Usize, text: StrLike): void {
    start = usize(start);
    end = usize(end);
    const mine = this._edit();
    expectTextRange(this, start, end, mine.length);
    mine.splice(start, end, argument(this, text));
  }

  /**
   * Keeps the characters that pass `predicate`.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::retain`
   */
  retain(predicate: (char: Char) => boolean): void {
    expectFunction("predicate", predicate);
    const text = this._edit();
    let kept = "";
    hold(this._loan, "mutable", () => {
      for (const char of this._peek()) if (predicate(char as Char)) kept += char;
    });
    text.splice(0, text.length, encode(kept));
  }

  /**
   * Turns each ASCII letter to upper case, in place.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `str::make_ascii_uppercase`
   */
  makeAsciiUppercase(): void {
    const { bytes, length } = this._edit();
    for (let at = 0; at < length; at++) bytes[at] = upperAscii(bytes[at]);
  }

  /**
   * Turns each ASCII letter to lower case, in place.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `str::make_ascii_lowercase`
   */
  makeAsciiLowercase(): void {
    const { bytes, length } = this._edit();
    for (let at = 0; at < length; at++) bytes[at] = lowerAscii(bytes[at]);
  }

  /**
   * Moves the bytes from `at` on into a new string.
   *
   * @throws `CharBoundaryError` inside a character, `BoundsError` past the end.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `String::split_off`
   */
  splitOff(at: Usize): RustString {
    at = usize(at);
    const text = this._edit();
    expectBoundary(this, at, text.length, "at");
    const tail = new Text(text.bytes.slice(at, text.length));
    text.splice(at, text.length, NO_BYTES);
    return this._string(tail);
  }
}

/** Reads the text that an edit inserts, which Rust does not let come from the string itself. */
const argument = (target: Handle<Text>, text: unknown): Uint8Array =>
  typeof text === "string"
    ? encode(text)
    : hold(target._loan, "mutable", () => bytesOf("text", text));
