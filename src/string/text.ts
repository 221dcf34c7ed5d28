import { capacityOverflow } from "../errors/range.js";

/** The most bytes that a string holds: 1 GiB. */
const MAX_BYTES = 2 ** 30;

export function expectSize(bytes: number): void {
  if (bytes > MAX_BYTES) capacityOverflow(bytes, MAX_BYTES, "bytes");
}

export const NO_BYTES = new Uint8Array(0);

/** The storage of a string. Invariant: the first `length` bytes are valid UTF-8. */
export class Text {
  declare bytes: Uint8Array;
  declare length: number;
  /** The table behind `toUtf16Index`: built on first use, and discarded by every edit. */
  declare utf16: Uint32Array | undefined;

  constructor(bytes: Uint8Array) {
    expectSize(bytes.length);
    this.bytes = bytes;
    this.length = bytes.length;
    this.utf16 = undefined;
  }

  /** Makes room for `additional` bytes, growing as Rust's `String` does. */
  reserve(additional: number): void {
    const needed = this.length + additional;
    if (needed <= this.bytes.length) return;
    expectSize(needed);
    this.reallocate(Math.min(Math.max(needed, 2 * this.bytes.length, 8), MAX_BYTES));
  }

  reallocate(capacity: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.bytes.length > capacity ? this.bytes.subarray(0, capacity) : this.bytes);
    this.bytes = bytes;
  }

  /** Replaces the bytes from `start` up to `end`. Can fail only before it has changed anything. */
  splice(start: number, end: number, inserted: Uint8Array): void {
    const growth = inserted.length - (end - start);
    this.reserve(growth);
    if (growth && end < this.length) this.bytes.copyWithin(end + growth, end, this.length);
    this.bytes.set(inserted, start);
    this.length += growth;
    this.utf16 = undefined;
  }

  append(bytes: Uint8Array): void {
    this.splice(this.length, this.length, bytes);
  }
}
