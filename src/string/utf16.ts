import type { Text } from "./text.js";
import { isContinuation } from "./utf8.js";

/**
 * The table holds the UTF-16 index at every so many bytes, which bounds the scan of a conversion.
 */
const STRIDE = 128;

/** A character's code units are counted at its first byte. */
const unitsOf = (byte: number) => (isContinuation(byte) ? 0 : byte < 0xf0 ? 1 : 2);

function tableOf(text: Text): Uint32Array {
  if (!text.utf16) {
    text.utf16 = new Uint32Array(Math.floor(text.length / STRIDE) + 1);
    for (let at = 0, units = 0; at <= text.length; at++) {
      if (at % STRIDE === 0) text.utf16[at / STRIDE] = units;
      if (at < text.length) units += unitsOf(text.bytes[at]);
    }
  }
  return text.utf16;
}

/** The number of UTF-16 code units before the character boundary `end`. */
export function unitsBefore(text: Text, end: number): number {
  const block = Math.floor(end / STRIDE);
  let units = block && tableOf(text)[block];
  for (let at = block * STRIDE; at < end; at++) units += unitsOf(text.bytes[at]);
  return units;
}

/** The byte at which the character that holds code unit `index` starts. */
export function byteOfUnit(text: Text, index: number): number {
  const table = tableOf(text);
  let block = 0;
  for (let high = table.length; high - block > 1;) {
    const middle = (block + high) >>> 1;
    if (table[middle] <= index) block = middle;
    else high = middle;
  }
  let at = block * STRIDE;
  for (let units = table[block]; at < text.length; at++) {
    units += unitsOf(text.bytes[at]);
    if (units > index) break;
  }
  return at;
}
