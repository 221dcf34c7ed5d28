import { invalidUtf8 } from "../errors/utf8.js";
import type { SliceLike } from "../slice/handles.js";
import { stringOf, type RustString } from "./handles.js";
import { unitsOf } from "./span.js";
import { NO_BYTES, Text } from "./text.js";
import { firstInvalid } from "./utf8.js";

/**
 * Decodes UTF-8 that arrives in chunks, which may end inside a character.
 *
 * @rust `str::from_utf8`, with `Utf8Error::valid_up_to`
 * @group Strings
 * @example
 * ```ts
 * const decoder = new Utf8Decoder();
 * decoder.push([0x35, 0xe2]).toString(); // => "5"
 * decoder.push([0x82, 0xac]).toString(); // => "€"
 * decoder.finish();
 * ```
 */
export class Utf8Decoder {
  /** The start of a character that has yet to be completed. */
  #rest: Uint8Array = NO_BYTES;
  /** How many bytes of the stream came before those. */
  #offset = 0;

  /**
   * Gives the characters that are now complete, and keeps the start of one that is not. It copies
   * `bytes`, so their buffer can be used again.
   *
   * @throws `Utf8Error` for invalid bytes, with offsets from the start of the stream. Nothing of the
   * chunk has then been taken.
   * @rust `str::from_utf8`
   */
  push(bytes: SliceLike<number>): RustString {
    const chunk = unitsOf("bytes", bytes, Uint8Array, 0xff);
    const all = new Uint8Array(this.#rest.length + chunk.length);
    all.set(this.#rest);
    all.set(chunk, this.#rest.length);
    const [complete, faulty] = firstInvalid(all) ?? [all.length];
    if (faulty) throw invalidUtf8(all, complete, faulty, this.#offset);
    this.#rest = all.slice(complete);
    this.#offset += complete;
    return stringOf(new Text(all.subarray(0, complete)));
  }

  /**
   * Ends the stream. The decoder is then ready for another, also if this throws.
   *
   * @throws `Utf8Error` if the stream has ended inside a character.
   * @rust `Utf8Error::error_len`, which is then `None`
   */
  finish(): void {
    const [rest, offset] = [this.#rest, this.#offset];
    this.#rest = NO_BYTES;
    this.#offset = 0;
    if (rest.length) throw invalidUtf8(rest, 0, undefined, offset);
  }
}
