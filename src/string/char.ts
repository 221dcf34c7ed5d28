import { badArgument } from "../errors/arguments.js";
import { BoundsError, expectCount } from "../errors/range.js";
import { atCaller } from "../errors/stack.js";
import { takesNoIndex } from "../iter/callbacks.js";
import { expectChar } from "./one-char.js";

declare const charBrand: unique symbol;

/**
 * A string of exactly one Unicode scalar value. Wherever one is taken, a plain string will do.
 *
 * @rust `char`
 * @group Strings
 */
export type Char = string & { readonly [charBrand]: true };

const isSurrogate = (point: number) => point >= 0xd800 && point <= 0xdfff;

function pointOf(char: string): number {
  expectChar("char", char);
  const point = char.codePointAt(0)!;
  return isSurrogate(point) ? badArgument("char", "a whole character", char) : point;
}

const matching =
  (pattern: RegExp) =>
  (char: string): boolean => {
    pointOf(char);
    return pattern.test(char);
  };

/** The radix among the arguments after the first. An array's callback gets an index and the array there. */
function radixIn(rest: unknown[]): number {
  const [radix = 10] = rest.length > 1 ? [] : rest;
  if (typeof radix !== "number") badArgument("radix", "a number", radix);
  if (Number.isInteger(radix) && radix >= 2 && radix <= 36) return radix;
  throw atCaller(new BoundsError(`\`radix\` must be from 2 to 36, got ${radix}`));
}

function digitOf(char: string, radix: number): number | undefined {
  const digit = pointOf(char) < 0x80 ? parseInt(char, radix) : NaN;
  return Number.isNaN(digit) ? undefined : digit;
}

/**
 * Rust's methods of `char`, as functions. Each serves as a callback, and each predicate as a pattern.
 * They follow the runtime's version of Unicode.
 *
 * @throws `TypeError` from each, for anything but one character.
 * @rust `char`
 * @group Strings
 * @example
 * ```ts
 * Str.from("abc123").trimStartMatches(Char.isAlphabetic).toString(); // => "123"
 * Str.from("f1!").chars().filterMap((c) => Char.toDigit(c, 16)).sum(); // => 16
 * ```
 */
export const Char = {
  /**
   * Whether it is a letter, by Unicode's `Alphabetic`.
   *
   * @rust `char::is_alphabetic`
   */
  isAlphabetic: matching(/\p{Alphabetic}/u),
  /**
   * Whether it is alphabetic or numeric.
   *
   * @rust `char::is_alphanumeric`
   */
  isAlphanumeric: matching(/[\p{Alphabetic}\p{N}]/u),
  /**
   * Whether it is a number of any script, such as `7`, `¾` or `Ⅳ`.
   *
   * @rust `char::is_numeric`
   */
  isNumeric: matching(/\p{N}/u),
  /**
   * Whether it has Unicode's `White_Space`, which JavaScript's `\s` is not.
   *
   * @rust `char::is_whitespace`
   */
  isWhitespace: matching(/\p{White_Space}/u),
  /**
   * Whether it has Unicode's `Uppercase`.
   *
   * @rust `char::is_uppercase`
   */
  isUppercase: matching(/\p{Uppercase}/u),
  /**
   * Whether it has Unicode's `Lowercase`.
   *
   * @rust `char::is_lowercase`
   */
  isLowercase: matching(/\p{Lowercase}/u),
  /**
   * Whether it is a control code.
   *
   * @rust `char::is_control`
   */
  isControl: matching(/\p{Cc}/u),
  /**
   * Whether it is ASCII.
   *
   * @rust `char::is_ascii`
   */
  isAscii: matching(/\p{ASCII}/u),
  /**
   * Whether it is from `a` to `z`, or from `A` to `Z`.
   *
   * @rust `char::is_ascii_alphabetic`
   */
  isAsciiAlphabetic: matching(/[a-zA-Z]/u),
  /**
   * Whether it is an ASCII letter or digit.
   *
   * @rust `char::is_ascii_alphanumeric`
   */
  isAsciiAlphanumeric: matching(/[a-zA-Z0-9]/u),
  /**
   * Whether it is from `A` to `Z`.
   *
   * @rust `char::is_ascii_uppercase`
   */
  isAsciiUppercase: matching(/[A-Z]/u),
  /**
   * Whether it is from `a` to `z`.
   *
   * @rust `char::is_ascii_lowercase`
   */
  isAsciiLowercase: matching(/[a-z]/u),
  /**
   * Whether it is from `0` to `9`.
   *
   * @rust `char::is_ascii_digit`
   */
  isAsciiDigit: matching(/[0-9]/u),
  /**
   * Whether it is a hexadecimal digit, in either case.
   *
   * @rust `char::is_ascii_hexdigit`
   */
  isAsciiHexdigit: matching(/[0-9a-fA-F]/u),
  /**
   * Whether it is visible ASCII, and no letter or digit.
   *
   * @rust `char::is_ascii_punctuation`
   */
  isAsciiPunctuation: matching(/[!-/:-@[-`{-~]/u),
  /**
   * Whether it is visible ASCII: from `!` to `~`.
   *
   * @rust `char::is_ascii_graphic`
   */
  isAsciiGraphic: matching(/[!-~]/u),
  /**
   * Whether it is a space, a tab, a line feed, a form feed or a carriage return.
   *
   * @rust `char::is_ascii_whitespace`
   */
  isAsciiWhitespace: matching(/[ \t\n\f\r]/u),
  /**
   * Whether it is an ASCII control code.
   *
   * @rust `char::is_ascii_control`
   */
  isAsciiControl: matching(/(?=\p{ASCII})\p{Cc}/u),
  /**
   * Whether it is a digit in `radix`, which is 10 by default.
   *
   * @throws `BoundsError` for a radix that is not from 2 to 36.
   * @rust `char::is_digit`
   */
  isDigit: (char: string, ...rest: [radix?: number]): boolean =>
    digitOf(char, radixIn(rest)) !== undefined,
  /**
   * Its value as a digit in `radix`, which is 10 by default, if it is one.
   *
   * @throws `BoundsError` for a radix that is not from 2 to 36.
   * @rust `char::to_digit`
   */
  toDigit: (char: string, ...rest: [radix?: number]): number | undefined =>
    digitOf(char, radixIn(rest)),
  /**
   * The character for `digit` in `radix`, which is 10 by default, if it has one.
   *
   * @throws `BoundsError` for a radix that is not from 2 to 36.
   * @rust `char::from_digit`
   */
  fromDigit: (digit: number, ...rest: [radix?: number]): Char | undefined => {
    const radix = radixIn(rest);
    expectCount("digit", digit);
    return digit < radix ? (digit.toString(radix) as Char) : undefined;
  },
  /**
   * The character with that code point, if there is one. The reverse is `codePointAt(0)`.
   *
   * @rust `char::from_u32`
   */
  fromU32: (point: number): Char | undefined => {
    expectCount("point", point);
    return point > 0x10ffff || isSurrogate(point)
      ? undefined
      : (String.fromCodePoint(point) as Char);
  },
  /**
   * Its upper case if it is ASCII, and else itself.
   *
   * @rust `char::to_ascii_uppercase`
   */
  toAsciiUppercase: (char: string): Char =>
    (pointOf(char) < 0x80 ? char.toUpperCase() : char) as Char,
  /**
   * Its lower case if it is ASCII, and else itself.
   *
   * @rust `char::to_ascii_lowercase`
   */
  toAsciiLowercase: (char: string): Char =>
    (pointOf(char) < 0x80 ? char.toLowerCase() : char) as Char,
  /**
   * How many bytes it takes in UTF-8.
   *
   * @rust `char::len_utf8`
   */
  lenUtf8: (char: string): number => {
    const point = pointOf(char);
    return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  },
  /**
   * How many code units it takes in a JavaScript string.
   *
   * @rust `char::len_utf16`
   */
  lenUtf16: (char: string): number => (pointOf(char) < 0x10000 ? 1 : 2),
};

for (const fn of [Char.isDigit, Char.toDigit, Char.fromDigit]) takesNoIndex.add(fn);
