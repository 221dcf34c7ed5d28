// Changing the case of text. A short one is mapped in its bytes, which saves decoding and encoding it.
import type { Handle } from "../core/handle.js";
import { endOf } from "../slice/items.js";
import { Text } from "./text.js";
import { codePointAt, decode, encode, widthOf, writeShort } from "./utf8.js";

/** Past this, the runtime's own conversion is worth its copies. */
const LONG = 256;
/** No character more than triples in bytes. */
const scratch = new Uint8Array(3 * LONG);
/** The one character whose other case depends on its neighbours. */
const SIGMA = 0x3a3;

/** Changes case by `ascii` for bytes, and by `convert` for all else. */
export function changeCase(
  handle: Handle<Text>,
  ascii: (byte: number) => number,
  convert: (text: string) => string,
): Text {
  handle._loan.read();
  const { bytes } = handle._cell.value;
  const [start, end] = [handle._start, endOf(handle)];
  let length = 0;
  for (let at = start; at < end; at += widthOf(bytes[at])) {
    const point = codePointAt(bytes, at);
    if (point === SIGMA || end - start > LONG)
      return new Text(encode(convert(decode(bytes, start, end))));
    if (point < 0x80) scratch[length++] = ascii(point);
    else length = writeShort(convert(String.fromCodePoint(point)), scratch, length);
  }
  const changed = new Uint8Array(length);
  for (let at = 0; at < length; at++) changed[at] = scratch[at];
  return new Text(changed);
}
