// The sources of a text's characters and graphemes.
import type { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { DONE, type Done } from "../iter/source.js";
import { Borrowing } from "../iter/sources.js";
import type { Char } from "./char.js";
import { charAt } from "./span.js";
import type { Text } from "./text.js";
import { charStart, decode, encode, widthOf } from "./utf8.js";

/** The text that slices of type `Str` are cut from. */
export type Sliceable<Str> = Handle<Text> & { _str(loan: Loan, start: number, end: number): Str };

/** An item for each character of `bytes` from `start` up to `end`. */
abstract class ByChar<T> extends Borrowing<T> {
  declare protected readonly bytes: Uint8Array;
  declare protected readonly first: number;
  declare private start: number;
  declare private end: number;

  constructor(loan: Loan, bytes: Uint8Array, start: number, end: number) {
    super(loan);
    this.bytes = bytes;
    this.first = this.start = start;
    this.end = end;
  }

  protected abstract at(index: number): T;

  next(): T | Done {
    const { start } = this;
    this.loan.read();
    if (start >= this.end) return DONE;
    this.start += widthOf(this.bytes[start]);
    return this.at(start);
  }

  override nextBack(): T | Done {
    this.loan.read();
    if (this.start >= this.end) return DONE;
    this.end = charStart(this.bytes, this.end - 1);
    return this.at(this.end);
  }

  override last(): T | Done {
    const last = this.nextBack();
    this.start = this.end;
    return last;
  }
}

export class Chars extends ByChar<Char> {
  protected at(index: number): Char {
    return charAt(this.bytes, index);
  }
}

export class CharIndices extends ByChar<[number, Char]> {
  protected at(index: number): [number, Char] {
    return [index - this.first, charAt(this.bytes, index)];
  }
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
