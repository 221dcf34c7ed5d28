// The three handle classes. Each one's methods make the others, so they meet here, and the methods
// stand in files that take the classes as type parameters.
import { badArgument, refuseArguments } from "../errors/arguments.js";
import { guardIsHeld, notConstructible, type Mode } from "../errors/messages.js";
import { countOf, usize, type Usize } from "../errors/range.js";
import { Cell, type Rules } from "../core/cell.js";
import { guarded, type Guard } from "../core/guard.js";
import { Handle, implement, type ownershipBrand } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { born, expectMovable, move, take } from "../core/move.js";
import { share } from "../core/share.js";
import type { sharedForm } from "../view/readonly.js";
import { Lender, type SharedOwner } from "../owned/lender.js";
import { Droppable, Owner } from "../owned/owner.js";
import { DATA } from "../data/storage.js";
import type { collected } from "../iter/methods.js";
import { newVec, Vec, type SliceLike } from "../slice/handles.js";
import { WHOLE } from "../slice/items.js";
import { transcode, type DecodeOptions } from "./decode.js";
import { StringMethods } from "./edit.js";
import { StrMethods } from "./read.js";
import { SearchMethods } from "./search.js";
import type { Char } from "./char.js";
import { bytesIn, bytesOf, expectTextRange, isText, unitsOf, validated } from "./span.js";
import { expectSize, NO_BYTES, Text } from "./text.js";
import { decodeLossy, encode, encodeLossy } from "./utf8.js";

const RULES: Rules<Text> = {
  name: "RustString",
  storage: DATA,
  clone: (text) => new Text(text.bytes.slice(0, text.length)),
};

/** Rust's `'static`: the borrow of text that nobody owns, which never ends. */
const STATIC = new Loan("Str").guard("shared");

/**
 * A `&str` parameter: any text. `Str.from` turns one into a {@link Str}.
 *
 * @rust `impl AsRef<str>`
 * @group Strings
 */
export type StrLike = string | Str | RustString | StringMut;

/**
 * What to search for: text, any of an array of characters, or a character that passes a predicate.
 *
 * @rust `std::str::pattern::Pattern`
 * @group Strings
 */
export type Pattern = StrLike | readonly string[] | ((char: Char) => boolean);

export interface Str extends SearchMethods<Str, RustString, StrLike, Pattern> {}

/**
 * A shared reference to UTF-8 text. Slicing it copies nothing, and every index is in bytes. A
 * {@link RustString} or a {@link StringMut} passes for one.
 *
 * @rust `&str`
 * @group Strings
 * @example
 * ```ts
 * const s = RustString.from("hello world");
 * const word = s.slice(0, 5);
 * s.clear();
 * word.toString(); // throws E0502
 * ```
 */
export class Str {
  /** @hidden */
  declare readonly [ownershipBrand]: "Str" | "StringMut" | "RustString";
  /** @hidden */
  declare readonly [sharedForm]: Str;

  /** @hidden */
  constructor(cell: Cell, loan: Loan, start = 0, end = 0) {
    this._cell = cell as Cell<Text>;
    this._loan = loan;
    this._start = start;
    this._end = end;
  }

  /**
   * Borrows any text. A JavaScript string is encoded once, and its `Str` never ends.
   *
   * @throws `Utf8Error` for a lone surrogate.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust a literal, or `&s`
   * @example
   * ```ts
   * const firstWord = (text: StrLike) => Str.from(text).split(" ").next().value as Str;
   * firstWord("hello world").toString(); // => "hello"
   * ```
   */
  static from(text: StrLike): Str {
    return isText(text) ? text.ref() : strOf(new Text(bytesOf("text", text)), STATIC);
  }

  /**
   * Checks that `bytes` are UTF-8. They are copied, so nothing can change them behind the result.
   * If they are borrowed, it ends with that borrow.
   *
   * @throws `Utf8Error` if they are not UTF-8.
   * @rust `str::from_utf8`
   * @example
   * ```ts
   * Str.fromUtf8([0xf0, 0x9f, 0xa6, 0x80]).toString(); // => "🦀"
   * ```
   */
  static fromUtf8(bytes: SliceLike<number>): Str {
    return strOf(validated(bytes), bytes instanceof Handle ? share(bytes._loan) : STATIC);
  }
}

export interface StringMut extends StringMethods<Str, RustString, StrLike, Pattern, StringMut> {}

/**
 * A mutable reference to a whole string.
 *
 * @rust `&mut String`
 * @group Strings
 * @example
 * ```ts
 * const shout = (s: StringMut) => s.push("!");
 * const s = RustString.from("hi");
 * shout(s.refMut());
 * s.toString(); // => "hi!"
 * ```
 */
export class StringMut {
  /** @hidden */
  declare readonly [ownershipBrand]: "StringMut";
  /** @hidden */
  declare readonly [sharedForm]: Str;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    this._cell = cell as Cell<Text>;
    this._loan = loan;
    this._start = 0;
    this._end = WHOLE;
  }
}

export interface RustString
  extends
    Owner<Text>,
    Droppable<Text>,
    Lender<Str, StringMut, Text>,
    StringMethods<Str, RustString, StrLike, Pattern, StringMut> {
  /** @internal */
  _peek(): string;
  /**
   * Makes a copy of the text with its own owner.
   *
   * @throws E0382 if this owner is dead, E0502 under a mutable guard.
   * @rust `Clone::clone`
   */
  clone(): this;
}

/**
 * The owner of growable UTF-8 text, up to 1 GiB. It has the methods of {@link Str} too.
 *
 * @rust `String`
 * @group Strings
 * @example
 * ```ts
 * using s = RustString.from("Grüße");
 * s.pushStr(", Welt");
 * s.len(); // => 13
 * ```
 */
export class RustString {
  /** @hidden */
  declare readonly [ownershipBrand]: "RustString";
  /** @hidden */
  declare readonly [sharedForm]: Str &
    SharedOwner<RustString, Str> & { asStr(): Str; capacity(): number };
  /** @hidden */
  declare static readonly [collected]: { item: unknown; result: RustString };

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    if (loan?.idle === undefined)
      throw notConstructible("RustString.new() or RustString.from(text)");
    this._cell = cell as Cell<Text>;
    this._loan = loan;
    this._start = 0;
    this._end = WHOLE;
  }

  /**
   * An empty string.
   *
   * @rust `String::new`
   */
  static new(): RustString {
    if (arguments.length) refuseArguments("new", arguments, "RustString.from(text)");
    return stringOf(new Text(NO_BYTES));
  }

  /**
   * An empty string with room for `capacity` bytes.
   *
   * @throws `RangeError` past 1 GiB.
   * @rust `String::with_capacity`
   */
  static withCapacity(capacity: Usize): RustString {
    capacity = countOf("capacity", capacity);
    expectSize(capacity);
    const text = new Text(NO_BYTES);
    text.reallocate(capacity);
    return stringOf(text);
  }

  /**
   * A string with a copy of `text`.
   *
   * @throws `Utf8Error` for a lone surrogate.
   * @rust `String::from`
   */
  static from(text: StrLike): RustString {
    return stringOf(
      new Text(typeof text === "string" ? encode(text) : bytesOf("text", text).slice()),
    );
  }

  /**
   * As `from`, but replaces each lone surrogate with U+FFFD.
   *
   * @throws `TypeError` if `text` is no string.
   * @rust `String::from_utf16_lossy`
   * @example
   * ```ts
   * RustString.fromLossy("😀".slice(0, 1)).toString(); // => "\ufffd"
   * ```
   */
  static fromLossy(text: string): RustString {
    if (typeof text !== "string") badArgument("text", "a string", text);
    return stringOf(new Text(encodeLossy(text)));
  }

  /**
   * Checks that `bytes` are UTF-8 and copies them. A `Vec` is consumed, unless the check fails. A
   * byte-order mark stays.
   *
   * @throws `Utf8Error` if they are not UTF-8.
   * @rust `String::from_utf8`
   * @example
   * ```ts
   * RustString.fromUtf8([0x63, 0x61, 0x66, 0xe9, 0x21]); // throws Utf8Error
   * ```
   */
  static fromUtf8(bytes: SliceLike<number>): RustString {
    const consumed = bytes instanceof Vec;
    if (consumed) expectMovable(bytes, "move");
    const text = validated(bytes);
    if (consumed) take(bytes);
    return stringOf(text);
  }

  /**
   * Reads text as people save it. A byte-order mark decides the encoding and is removed. With none,
   * the encoding is `options.encoding`, or else UTF-8.
   *
   * @throws `Utf8Error` for bytes that are not in the encoding, `TypeError` for an unknown label.
   * @rust `encoding_rs::Encoding::decode`
   * @example
   * ```ts
   * RustString.decode([0xff, 0xfe, 0x68, 0, 0x69, 0]).toString(); // => "hi"
   * RustString.decode([0x35, 0x80], { encoding: "windows-1252" }).toString(); // => "5€"
   * ```
   */
  static decode(bytes: SliceLike<number>, options: DecodeOptions = {}): RustString {
    return stringOf(new Text(transcode(bytesIn(bytes), options)));
  }

  /**
   * Copies `bytes`, with U+FFFD for each sequence that is not UTF-8.
   *
   * @throws `TypeError` for an element that is no byte.
   * @rust `String::from_utf8_lossy`
   */
  static fromUtf8Lossy(bytes: SliceLike<number>): RustString {
    return RustString.from(decodeLossy(bytesIn(bytes)));
  }

  /**
   * Decodes UTF-16 code units.
   *
   * @throws `Utf8Error` for a lone surrogate.
   * @rust `String::from_utf16`
   */
  static fromUtf16(units: SliceLike<number>): RustString {
    return RustString.from(fromUnits(units));
  }

  /**
   * Decodes UTF-16 code units, with U+FFFD for each lone surrogate.
   *
   * @throws `TypeError` for an element that is no code unit.
   * @rust `String::from_utf16_lossy`
   */
  static fromUtf16Lossy(units: SliceLike<number>): RustString {
    return RustString.fromLossy(fromUnits(units));
  }

  /**
   * Takes a shared guard, which shows the bytes from `start` up to `end` but borrows the whole
   * string.
   *
   * @throws `CharBoundaryError` or `BoundsError` for a bad range.
   * @throws E0382 if this owner is dead, E0502 under a mutable guard.
   * @rust `RefCell::borrow`
   * @example
   * ```ts
   * using s = RustString.from("hello world");
   * using word = s.borrow(0, 5);
   * s.clear(); // throws E0502
   * ```
   */
  borrow(start: Usize = 0, end?: Usize): Guard<Str> {
    start = usize(start);
    end = usize(end);
    const length = this.len();
    if (end === undefined) end = length;
    expectTextRange(this, start, end, length);
    return new StrGuard(this._cell, this._guard("shared"), start, end);
  }

  /**
   * Consumes this string and returns it with `text` added, reusing its memory.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `a + &b`
   * @example
   * ```ts
   * const a = RustString.from("tic");
   * a.add("-tac").toString(); // => "tic-tac"
   * a.len(); // throws E0382
   * ```
   */
  add(text: StrLike): RustString {
    expectMovable(this, "move");
    const bytes = bytesOf("text", text);
    if (isText(text) && text._cell === this._cell) throw guardIsHeld("move", RULES.name, "shared");
    this._cell.value.append(bytes);
    return move(this);
  }

  /**
   * Consumes this string and returns its UTF-8 bytes.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `String::into_bytes`
   */
  intoBytes(): Vec<number> {
    const { bytes, length } = take(this);
    return newVec(Array.from(bytes.subarray(0, length)));
  }

  /** @internal */
  static _collector(this: void, options: unknown) {
    if (options !== undefined) badArgument("options", "left out for a RustString", options);
    return joinTexts;
  }

  /** @internal */
  _reference(loan: Loan, mode: Mode): Handle {
    if (mode === "mutable") return new StringMut(this._cell, loan);
    return new Str(this._cell, loan, 0, this._cell.value.length);
  }

  /** @internal Only the mutable guard comes here, as `borrow()` takes a range and makes its own. */
  _releasable(loan: Loan): Handle {
    return new StringMutGuard(this._cell, loan);
  }
}

const strOf = (text: Text, loan: Loan) => new Str(new Cell(text, RULES), loan, 0, text.length);

export const stringOf = (text: Text): RustString =>
  born(new RustString(new Cell(text, RULES), new Loan(RULES.name)));

function joinTexts(items: unknown[]): RustString {
  const parts = items.map((item, at) =>
    typeof item === "string"
      ? item
      : isText(item)
        ? String(item)
        : badArgument(`item ${at}`, "text", item),
  );
  return RustString.from(parts.join(""));
}

function fromUnits(source: unknown): string {
  const units = unitsOf("units", source, Uint16Array, 0xffff);
  let text = "";
  // In pieces, as a call takes only so many arguments.
  for (let at = 0; at < units.length; at += 4096)
    text += String.fromCharCode(...units.subarray(at, at + 4096));
  return text;
}

abstract class Factories extends Handle<Text> {
  _str(loan: Loan, start: number, end: number) {
    return new Str(this._cell, loan, start, end);
  }
  _stringMut(loan: Loan) {
    return new StringMut(this._cell, loan);
  }
  _string(text: Text) {
    return stringOf(text);
  }
}

const traits = [Factories, StrMethods, SearchMethods, StringMethods];
// A `Str` has the mutating methods for plain JavaScript, where they throw E0596.
implement(Str, "Str", "shared", ...traits);
implement(StringMut, "StringMut", "mutable", ...traits);
implement(RustString, "RustString", "owner", ...traits, Owner, Droppable, Lender);

const StrGuard = guarded(class extends Str {});
const StringMutGuard = guarded(class extends StringMut {});
