// The sources that search a text: its matches, and the pieces between them.
import type { Handle } from "../core/handle.js";
import { DONE, type Done } from "../iter/source.js";
import { Borrowing } from "../iter/sources.js";
import type { Sliceable } from "./iter.js";
import type { Matcher } from "./pattern.js";
import type { Text } from "./text.js";
import { charStart, widthOf } from "./utf8.js";

/** Finds the matches in a text from either end, each once. */
export class Searcher {
  declare readonly matcher: Matcher;
  /** Where the match that was found last ends. */
  declare after: number;
  declare private readonly bytes: Uint8Array;
  // What is left to search. The empty pattern matches at both bounds, so they pass each other.
  declare private from: number;
  declare private to: number;

  constructor(text: Handle<Text>, matcher: Matcher) {
    this.matcher = matcher;
    this.bytes = text._cell.value.bytes;
    this.after = this.from = text._start;
    this.to = text._end;
  }

  /** Where the next match starts, or -1. */
  next(): number {
    const at = this.#search("find");
    if (at >= 0) this.from = at < this.after ? this.after : at + widthOf(this.bytes[at] ?? 0);
    return at;
  }

  nextBack(): number {
    const at = this.#search("rfind");
    if (at >= 0) this.to = at < this.after ? at : charStart(this.bytes, at - 1);
    return at;
  }

  #search(how: "find" | "rfind"): number {
    const { bytes, matcher, from, to } = this;
    if (from > to) return -1;
    const at = how === "find" ? matcher.find(bytes, from, to) : matcher.rfind(bytes, from, to);
    if (at < 0) this.from = to + 1;
    else this.after = at + matcher.width(bytes, at);
    return at;
  }
}

/**
 * A source that searches from one side. Only a pattern of one character finds the same matches from
 * the other: for any other, as in Rust, there is no back end.
 */
abstract class Searching<Str, T> extends Borrowing<T> {
  declare protected readonly text: Sliceable<Str>;
  declare protected readonly searcher: Searcher;
  declare private readonly isReversed: boolean;

  constructor(text: Sliceable<Str>, matcher: Matcher, side: Side) {
    super(text._loan);
    this.text = text;
    this.searcher = new Searcher(text, matcher);
    this.isReversed = side === "end";
  }

  protected abstract fromStart(): T | Done;
  protected abstract fromEnd(): T | Done;

  next(): T | Done {
    this.loan.read();
    return this.isReversed ? this.fromEnd() : this.fromStart();
  }

  override nextBack(): T | Done {
    if (!this.hasBackEnd()) return super.nextBack();
    this.loan.read();
    return this.isReversed ? this.fromStart() : this.fromEnd();
  }

  protected hasBackEnd(): boolean {
    return this.searcher.matcher.isOneChar;
  }
}

/** The side of a text at which a search begins. */
export type Side = "start" | "end";

/** Each match, with the byte at which it starts. */
export class Matches<Str> extends Searching<Str, [number, Str]> {
  protected fromStart(): [number, Str] | Done {
    return this.#match(this.searcher.next());
  }

  protected fromEnd(): [number, Str] | Done {
    return this.#match(this.searcher.nextBack());
  }

  #match(at: number): [number, Str] | Done {
    const { text } = this;
    return at < 0 ? DONE : [at - text._start, text._str(text._loan, at, this.searcher.after)];
  }
}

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

/** Up to `limit` pieces between the matches, of which the last is all that is left. */
export class Split<Str> extends Searching<Str, Str> {
  declare private readonly mode: SplitMode;
  declare private limit: number;
  // What is left, up to the separator that follows it. That ends at `after`, if there is one.
  declare private start: number;
  declare private end: number;
  declare private after: number;

  constructor(text: Sliceable<Str>, matcher: Matcher, mode: SplitMode, side: Side, limit: number) {
    super(text, matcher, side);
    this.mode = mode;
    this.limit = limit;
    this.start = text._start;
    this.end = this.after = text._end;
  }

  protected fromStart(): Str | Done {
    const { searcher } = this;
    while (this.limit) {
      const { start } = this;
      const at = this.limit === 1 ? -1 : searcher.next();
      this.limit = at < 0 ? 0 : this.limit - 1;
      this.start = searcher.after;
      const isTrailing = start === this.text._end;
      const piece =
        at < 0
          ? this.#piece(start, this.end, this.after, isTrailing)
          : this.#piece(start, at, searcher.after, false);
      if (piece) return piece;
    }
    return DONE;
  }

  protected fromEnd(): Str | Done {
    const { searcher } = this;
    while (this.limit) {
      const { end, after } = this;
      const at = this.limit === 1 ? -1 : searcher.nextBack();
      this.limit = at < 0 ? 0 : this.limit - 1;
      this.end = at;
      this.after = searcher.after;
      const start = at < 0 ? this.start : searcher.after;
      const piece = this.#piece(start, end, after, start === this.text._end);
      if (piece) return piece;
    }
    return DONE;
  }

  /** Which piece is the last of a limited number depends on those before it. */
  protected override hasBackEnd(): boolean {
    return super.hasBackEnd() && (this.limit === Infinity || !this.limit);
  }

  /** Lines and words have no callback that would miss the others. */
  override last(): Str | Done {
    if (this.mode !== "lines" && this.mode !== "words") return super.last();
    const last = this.nextBack();
    this.limit = 0;
    return last;
  }

  /**
   * The piece from `start` up to a separator from `end` up to `after`, unless the mode leaves it out.
   * `isTrailing` says that it is the empty one at the very end.
   */
  #piece(start: number, end: number, after: number, isTrailing: boolean): Str | undefined {
    const { mode, text } = this;
    if (mode === "words" ? start === end : isTrailing && mode !== "all") return undefined;
    if (mode === "inclusive") end = after;
    const endsInBreak = mode === "lines" && start < end && end < after;
    if (endsInBreak && text._cell.value.bytes[end - 1] === 0x0d) end--;
    return text._str(text._loan, start, end);
  }
}

/** The split at one ASCII character. Parsers spend their time here, so the search is written in. */
export class ByteSplit<Str> extends Borrowing<Str> {
  declare private readonly text: Sliceable<Str>;
  declare private readonly byte: number;
  // What is left. They pass each other once the last piece has been given.
  declare private start: number;
  declare private end: number;

  constructor(text: Sliceable<Str>, byte: number) {
    super(text._loan);
    this.text = text;
    this.byte = byte;
    this.start = text._start;
    this.end = text._end;
  }

  next(): Str | Done {
    const { text, byte, start, end, loan } = this;
    loan.read();
    if (start > end) return DONE;
    const { bytes } = text._cell.value;
    let at = start;
    while (at < end && bytes[at] !== byte) at++;
    this.start = at + 1;
    return text._str(loan, start, at);
  }

  override nextBack(): Str | Done {
    const { text, byte, start, end, loan } = this;
    loan.read();
    if (start > end) return DONE;
    const { bytes } = text._cell.value;
    let at = end;
    while (at > start && bytes[at - 1] !== byte) at--;
    this.end = at - 1;
    return text._str(loan, at, end);
  }
}
