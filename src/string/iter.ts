import type { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { Borrowing, DONE, type Done } from "../iter/source.js";
import type { Matcher } from "./pattern.js";
import type { Char } from "./char.js";
import { charAt } from "./span.js";
import type { Text } from "./text.js";
import { charStart, decode, encode, widthOf } from "./utf8.js";

/** The text that slices of type `Str` are cut from. */
export type Sliceable<Str> = Handle<Text> & { _str(loan: Loan, start: number, end: number): Str };

/** How a split treats its separators. */
export type SplitMode =
  /** Every piece between them. */
  | "all"
  /** All but an empty last piece. */
  | "terminator"
  /** As `terminator`, and each piece keeps its separator. */
  | "inclusive"
  /** As `terminator`, and a `\r` before the separator goes too. */
  | "lines"
  /** Only the pieces that are not empty. */
  | "words";

/** The forward splits. Written out as a class, since a generator is slow. */
export class Split<Str> extends Borrowing<Str> {
  readonly #text: Sliceable<Str>;
  readonly #matcher: Matcher;
  readonly #mode: SplitMode;
  /** How many pieces may still come; negative for no limit. */
  #limit: number;
  #start: number;
  /** Where the search goes on: after `#start` only once the empty pattern has matched there. */
  #from: number;

  constructor(text: Sliceable<Str>, matcher: Matcher, mode: SplitMode, limit = -1) {
    super(text._loan);
    this.#text = text;
    this.#matcher = matcher;
    this.#mode = mode;
    this.#limit = limit;
    this.#start = this.#from = text._start;
  }

  next(): Str | Done {
    const text = this.#text;
    const mode = this.#mode;
    text._loan.read();
    const { bytes } = text._cell.value;
    while (this.#limit) {
      const start = this.#start;
      let end =
        this.#limit === 1 || this.#from > text._end
          ? -1
          : this.#matcher.find(bytes, this.#from, text._end);
      if (end < 0) {
        this.#limit = 0;
        end = text._end;
        if (start === end && mode !== "all") break;
      } else {
        const width = this.#matcher.width(bytes, end);
        if (this.#limit > 0) this.#limit--;
        this.#start = end + width;
        this.#from = end + (width || widthOf(bytes[end] ?? 0));
        if (mode === "inclusive") end += width;
        else if (mode === "lines" && end > start && bytes[end - 1] === 0x0d) end--;
        else if (mode === "words" && start === end) continue;
      }
      return text._str(text._loan, start, end);
    }
    return DONE;
  }
}

/** The split at one ASCII character. Parsers spend their time here, so the search is written in. */
export class ByteSplit<Str> extends Borrowing<Str> {
  declare private readonly text: Sliceable<Str>;
  declare private readonly byte: number;
  declare private start: number;

  constructor(text: Sliceable<Str>, byte: number) {
    super(text._loan);
    this.text = text;
    this.byte = byte;
    this.start = text._start;
  }

  next(): Str | Done {
    const { text, byte, start } = this;
    const { _loan: loan, _end: stop } = text;
    loan.read();
    const { bytes } = text._cell.value;
    let end = start;
    while (end < stop && bytes[end] !== byte) end++;
    this.start = end + 1;
    return start > stop ? DONE : text._str(loan, start, end);
  }
}

type Range = [start: number, end: number];

/** The matches in `text` from the front, which do not overlap. */
export function* matchRanges(text: Handle<Text>, matcher: Matcher): Generator<Range> {
  const { bytes } = text._cell.value;
  for (
    let from = text._start, at;
    from <= text._end && (at = matcher.find(bytes, from, text._end)) >= 0;
  ) {
    const width = matcher.width(bytes, at);
    from = at + (width || widthOf(bytes[at] ?? 0));
    yield [at, at + width];
  }
}

/** The matches in `text` from the back, which do not overlap. */
export function* rangesFromBack(text: Handle<Text>, matcher: Matcher): Generator<Range> {
  const { bytes } = text._cell.value;
  for (
    let to = text._end, at;
    to >= text._start && (at = matcher.rfind(bytes, text._start, to)) >= 0;
  ) {
    const width = matcher.width(bytes, at);
    to = width ? at : charStart(bytes, at - 1);
    yield [at, at + width];
  }
}

/** The pieces between the matches, from the back. The last of `limit` is all that is left. */
export function* piecesFromBack<Str>(
  text: Sliceable<Str>,
  matcher: Matcher,
  limit: number,
): Generator<Str> {
  let end = text._end;
  for (const [at, after] of limit > 1 ? rangesFromBack(text, matcher) : []) {
    yield text._str(text._loan, after, end);
    end = at;
    if (--limit === 1) break;
  }
  if (limit) yield text._str(text._loan, text._start, end);
}

/** The characters of `bytes` from `start` up to `end`, from either side. */
export class Chars extends Borrowing<Char> {
  constructor(
    loan: Loan,
    private readonly bytes: Uint8Array,
    private start: number,
    private end: number,
    private readonly from: "front" | "back" = "front",
  ) {
    super(loan);
  }

  next(): Char | Done {
    const { bytes } = this;
    this.loan.read();
    if (this.start >= this.end) return DONE;
    const at = this.from === "front" ? this.start : charStart(bytes, this.end - 1);
    if (this.from === "front") this.start += widthOf(bytes[at]);
    else this.end = at;
    return charAt(bytes, at);
  }

  reversed(): Chars {
    return new Chars(
      this.loan,
      this.bytes,
      this.start,
      this.end,
      this.from === "front" ? "back" : "front",
    );
  }
}

export function* charsIn(bytes: Uint8Array, start: number, end: number): Generator<[number, Char]> {
  for (let at = start; at < end; at += widthOf(bytes[at])) yield [at - start, charAt(bytes, at)];
}

let segmenter: Intl.Segmenter | undefined;

/** Some engines take quadratic time to segment one long string, so it is fed in windows. */
const WINDOW = 512;

export function* graphemesIn<Str>(text: Sliceable<Str>): Generator<Str> {
  const { bytes } = text._cell.value;
  segmenter ??= new Intl.Segmenter();
  for (let start = text._start, size = WINDOW; start < text._end;) {
    const end = start + size < text._end ? charStart(bytes, start + size) : text._end;
    const from = start;
    for (const { segment } of segmenter.segment(decode(bytes, start, end))) {
      const next = start + encode(segment).length;
      // The window's last cluster may go on in the next window.
      if (next === end && end < text._end) break;
      yield text._str(text._loan, start, next);
      start = next;
      if (size > WINDOW) break;
    }
    size = start === from ? size * 2 : WINDOW;
  }
}
