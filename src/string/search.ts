import { refuseArguments } from "../errors/arguments.js";
import { countOf, type Usize } from "../errors/range.js";
import { Iter } from "../slice/handles.js";
import type { Sliceable } from "./iter.js";
import { ASCII_WHITESPACE, matcherOf, WHITESPACE, type Matcher } from "./pattern.js";
import { StrMethods } from "./read.js";
import { bytesOf } from "./span.js";
import { ByteSplit, Matches, Searcher, Split, type Side, type SplitMode } from "./split.js";
import { NO_BYTES, Text } from "./text.js";

/** The methods of `str` that look for a pattern. */
export abstract class SearchMethods<Str, RustString, StrLike, Pattern> extends StrMethods<
  Str,
  RustString,
  StrLike
> {
  /**
   * The byte index of the first match, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::find`
   * @example
   * ```ts
   * Str.from("né ici").find(" "); // => 3
   * ```
   */
  find(pattern: Pattern): number | undefined {
    if (arguments.length > 1) refuseArguments("find", arguments, "slice(start).find(pattern)");
    const { all, at } = search(this, pattern, "find");
    return at < 0 ? undefined : at - all._start;
  }

  /**
   * The byte index of the last match, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::rfind`
   */
  rfind(pattern: Pattern): number | undefined {
    if (arguments.length > 1) refuseArguments("rfind", arguments, "slice(0, end).rfind(pattern)");
    const { all, at } = search(this, pattern, "rfind");
    return at < 0 ? undefined : at - all._start;
  }

  /**
   * Whether the pattern matches anywhere.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::contains`
   */
  contains(pattern: Pattern): boolean {
    if (arguments.length > 1)
      refuseArguments("contains", arguments, "slice(start).contains(pattern)");
    return search(this, pattern, "find").at >= 0;
  }

  /**
   * Whether the pattern matches at the start.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::starts_with`
   */
  startsWith(pattern: Pattern): boolean {
    if (arguments.length > 1)
      refuseArguments("startsWith", arguments, "slice(start).startsWith(pattern)");
    return search(this, pattern, "prefix").at >= 0;
  }

  /**
   * Whether the pattern matches at the end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::ends_with`
   */
  endsWith(pattern: Pattern): boolean {
    if (arguments.length > 1)
      refuseArguments("endsWith", arguments, "slice(0, end).endsWith(pattern)");
    return search(this, pattern, "suffix").at >= 0;
  }

  /**
   * What follows a match at the start, or `undefined` if there is none.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::strip_prefix`
   */
  stripPrefix(pattern: Pattern): Str | undefined {
    const { all, at } = search(this, pattern, "prefix");
    return at < 0 ? undefined : all._str(all._loan, at, all._end);
  }

  /**
   * What precedes a match at the end, or `undefined` if there is none.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::strip_suffix`
   */
  stripSuffix(pattern: Pattern): Str | undefined {
    const { all, at } = search(this, pattern, "suffix");
    return at < 0 ? undefined : all._str(all._loan, all._start, at);
  }

  /**
   * Iterates over the matches, which do not overlap.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::matches`
   */
  matches(pattern: Pattern): Iter<Str> {
    return matchesIn(this, pattern, "start").map(([, match]) => match);
  }

  /**
   * Iterates over the matches from the back, which do not overlap.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::rmatches`
   */
  rmatches(pattern: Pattern): Iter<Str> {
    return matchesIn(this, pattern, "end").map(([, match]) => match);
  }

  /**
   * Iterates over the matches, each with its byte index.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::match_indices`
   * @example
   * ```ts
   * [...Str.from("abab").matchIndices("b")].map(([at]) => at); // => [1, 3]
   * ```
   */
  matchIndices(pattern: Pattern): Iter<[number, Str]> {
    return matchesIn(this, pattern, "start");
  }

  /**
   * Iterates over the lines, without their `\n` or `\r\n`. A lone `\r` ends no line, and a last
   * line ending adds no empty line.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::lines`
   * @example
   * ```ts
   * [...Str.from("a\r\nb\n").lines()].map(String); // => ["a", "b"]
   * ```
   */
  lines(): Iter<Str> {
    return split(this, "\n", "lines");
  }

  /**
   * Iterates over the pieces between the matches.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split`
   * @example
   * ```ts
   * [...Str.from("a,,b").split(",")].map(String); // => ["a", "", "b"]
   * [...Str.from("ab").split("")].map(String); // => ["", "a", "b", ""]
   * ```
   */
  split(pattern: Pattern): Iter<Str> {
    if (arguments.length > 1) refuseArguments("split", arguments, "splitn(count, pattern)");
    if (typeof pattern === "string" && pattern.length === 1 && pattern < "\x80")
      return new Iter(new ByteSplit(this._all(), pattern.charCodeAt(0)));
    return split(this, pattern, "all");
  }

  /**
   * As `split`, but gives at most `n` pieces, the last of which is all the rest.
   *
   * @throws `BoundsError` for a negative or fractional `n`.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::splitn`
   * @example
   * ```ts
   * [...Str.from("a b c").splitn(2, " ")].map(String); // => ["a", "b c"]
   * ```
   */
  splitn(n: Usize, pattern: Pattern): Iter<Str> {
    n = countOf("n", n);
    return split(this, pattern, "all", "start", n);
  }

  /**
   * As `split`, from the end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::rsplit`
   */
  rsplit(pattern: Pattern): Iter<Str> {
    return split(this, pattern, "all", "end");
  }

  /**
   * As `splitn`, from the end.
   *
   * @throws `BoundsError` for a negative or fractional `n`.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::rsplitn`
   */
  rsplitn(n: Usize, pattern: Pattern): Iter<Str> {
    n = countOf("n", n);
    return split(this, pattern, "all", "end", n);
  }

  /**
   * As `splitTerminator`, but each piece keeps the match that ends it.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_inclusive`
   */
  splitInclusive(pattern: Pattern): Iter<Str> {
    return split(this, pattern, "inclusive");
  }

  /**
   * As `split`, without an empty last piece.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_terminator`
   */
  splitTerminator(pattern: Pattern): Iter<Str> {
    return split(this, pattern, "terminator");
  }

  /**
   * Iterates over the words between runs of Unicode whitespace.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_whitespace`
   */
  splitWhitespace(): Iter<Str> {
    return new Iter(new Split(this._all(), WHITESPACE, "words", "start", Infinity));
  }

  /**
   * Iterates over the words between runs of space, tab, line feed, form feed and carriage return.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_ascii_whitespace`
   */
  splitAsciiWhitespace(): Iter<Str> {
    return new Iter(new Split(this._all(), ASCII_WHITESPACE, "words", "start", Infinity));
  }

  /**
   * The text before and after the first match, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::split_once`
   * @example
   * ```ts
   * Str.from("key=a=b").splitOnce("=")?.map(String); // => ["key", "a=b"]
   * ```
   */
  splitOnce(pattern: Pattern): [Str, Str] | undefined {
    return around(search(this, pattern, "find"));
  }

  /**
   * The text before and after the last match, if there is one.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::rsplit_once`
   */
  rsplitOnce(pattern: Pattern): [Str, Str] | undefined {
    return around(search(this, pattern, "rfind"));
  }

  /**
   * The text without Unicode whitespace at either end. A byte-order mark is not whitespace.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim`
   */
  trim(): Str {
    if (arguments.length) refuseArguments("trim", arguments, "trimMatches(pattern)");
    return trim(this._all(), WHITESPACE, "both");
  }

  /**
   * The text without Unicode whitespace at the start.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_start`
   */
  trimStart(): Str {
    if (arguments.length) refuseArguments("trimStart", arguments, "trimStartMatches(pattern)");
    return trim(this._all(), WHITESPACE, "start");
  }

  /**
   * The text without Unicode whitespace at the end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_end`
   */
  trimEnd(): Str {
    if (arguments.length) refuseArguments("trimEnd", arguments, "trimEndMatches(pattern)");
    return trim(this._all(), WHITESPACE, "end");
  }

  /**
   * The text without ASCII whitespace at either end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_ascii`
   */
  trimAscii(): Str {
    return trim(this._all(), ASCII_WHITESPACE, "both");
  }

  /**
   * The text without ASCII whitespace at the start.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_ascii_start`
   */
  trimAsciiStart(): Str {
    return trim(this._all(), ASCII_WHITESPACE, "start");
  }

  /**
   * The text without ASCII whitespace at the end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_ascii_end`
   */
  trimAsciiEnd(): Str {
    return trim(this._all(), ASCII_WHITESPACE, "end");
  }

  /**
   * The text without the repeated matches at its start, and then those at its end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_matches`
   * @example
   * ```ts
   * Str.from("--a-b-").trimMatches("-").toString(); // => "a-b"
   * ```
   */
  trimMatches(pattern: Pattern): Str {
    return trimPattern(this, pattern, "both");
  }

  /**
   * The text without the repeated matches at its start.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_start_matches`
   */
  trimStartMatches(pattern: Pattern): Str {
    return trimPattern(this, pattern, "start");
  }

  /**
   * The text without the repeated matches at its end.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::trim_end_matches`
   */
  trimEndMatches(pattern: Pattern): Str {
    return trimPattern(this, pattern, "end");
  }

  /**
   * A new string with every match replaced by `to`, in which `$` means nothing special.
   *
   * @throws `RangeError` past 1 GiB.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::replace`
   * @example
   * ```ts
   * Str.from("a-b-c").replace("-", "$&").toString(); // => "a$&b$&c"
   * ```
   */
  replace(pattern: Pattern, to: StrLike): RustString {
    return this.replacen(pattern, to, Number.MAX_SAFE_INTEGER);
  }

  /**
   * As `replace`, for the first `count` matches.
   *
   * @throws `BoundsError` for a negative or fractional `count`.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `str::replacen`
   */
  replacen(pattern: Pattern, to: StrLike, count: Usize): RustString {
    const all = this._all();
    count = countOf("count", count);
    const replacement = bytesOf("to", to).slice();
    const { bytes } = all._cell.value;
    const result = new Text(NO_BYTES);
    let copied = all._start;
    const searcher = new Searcher(all, matcherOf(pattern, all._loan));
    for (; count; count--) {
      const start = searcher.next();
      if (start < 0) break;
      result.append(bytes.subarray(copied, start));
      result.append(replacement);
      copied = searcher.after;
    }
    result.append(bytes.subarray(copied, all._end));
    return this._string(result);
  }
}

function search<Str>(
  text: StrMethods<Str, unknown, never>,
  pattern: unknown,
  how: Exclude<keyof Matcher, "width" | "isOneChar">,
) {
  const all = text._all();
  const matcher = matcherOf(pattern, all._loan);
  return { all, matcher, at: matcher[how](all._cell.value.bytes, all._start, all._end) };
}

function around<Str>({ all, matcher, at }: ReturnType<typeof search<Str>>): [Str, Str] | undefined {
  if (at < 0) return undefined;
  const after = at + matcher.width(all._cell.value.bytes, at);
  return [all._str(all._loan, all._start, at), all._str(all._loan, after, all._end)];
}

function split<Str>(
  text: StrMethods<Str, unknown, never>,
  pattern: unknown,
  mode: SplitMode,
  side: Side = "start",
  limit = Infinity,
): Iter<Str> {
  const all = text._all();
  return new Iter(new Split(all, matcherOf(pattern, all._loan), mode, side, limit));
}

function matchesIn<Str>(
  text: StrMethods<Str, unknown, never>,
  pattern: unknown,
  side: Side,
): Iter<[number, Str]> {
  const all = text._all();
  return new Iter(new Matches(all, matcherOf(pattern, all._loan), side));
}

function trim<Str>(all: Sliceable<Str>, matcher: Matcher, side: Side | "both"): Str {
  const { bytes } = all._cell.value;
  let { _start: start, _end: end } = all;
  // A match must be shorter than what is left, or the empty pattern would never stop.
  for (let at; side !== "end" && (at = matcher.prefix(bytes, start, end)) > start;) start = at;
  for (let at; side !== "start" && (at = matcher.suffix(bytes, start, end)) >= 0 && at < end;)
    end = at;
  return all._str(all._loan, start, end);
}

function trimPattern<Str>(
  text: StrMethods<Str, unknown, never>,
  pattern: unknown,
  side: Side | "both",
): Str {
  const all = text._all();
  return trim(all, matcherOf(pattern, all._loan), side);
}
