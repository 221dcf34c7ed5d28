import { atCaller } from "./stack.js";

/**
 * Text is not valid Unicode: bytes that are not in their encoding, or a string with a lone surrogate.
 *
 * @rust `std::str::Utf8Error`
 * @group Errors
 * @example
 * ```ts
 * try {
 *   Str.fromUtf8([0x68, 0x69, 0xff]);
 * } catch (error) {
 *   error instanceof Utf8Error && error.validUpTo; // => 2
 * }
 * ```
 */
export class Utf8Error extends Error {
  /** @hidden */
  override name = "Utf8Error";
  /** How much of the input is valid: in bytes, or in code units if it was given as those. */
  readonly validUpTo: number;
  /** The length of the invalid sequence, or `undefined` if the input ends inside a character. */
  readonly errorLen: number | undefined;

  /** @hidden */
  constructor(message: string, validUpTo: number, errorLen: number | undefined) {
    super(message);
    this.validUpTo = validUpTo;
    this.errorLen = errorLen;
  }
}

export function loneSurrogate(unit: number, index: number): Utf8Error {
  const code = unit.toString(16).toUpperCase();
  return atCaller(
    new Utf8Error(
      `lone surrogate U+${code} at UTF-16 index ${index}: half of a character has no UTF-8 form\n` +
        "  help: cut the string between characters, or use RustString.fromLossy()",
      index,
      1,
    ),
  );
}

const CUT_SHORT =
  "the bytes may have been cut short. If they come in chunks, push() each into a Utf8Decoder";

function likelyCause(bytes: Uint8Array, at: number, length: number | undefined): string {
  const head = bytes.subarray(0, 512);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += +!byte));
  const mark = head[0] * 256 + head[1];
  if (mark === 0xfffe ? head[2] === 0 && head[3] === 0 : mark === 0 && head[2] === 0xfe) {
    return "the bytes look like UTF-32: convert them to UTF-8 first";
  }
  // Latin text in UTF-16 has a zero in every other byte.
  if (mark === 0xfffe || mark === 0xfeff || Math.abs(zeros[0] - zeros[1]) > head.length / 8) {
    const order = mark === 0xfeff || (mark !== 0xfffe && zeros[0] > zeros[1]) ? "be" : "le";
    return `the bytes look like UTF-16: use RustString.decode(), with the encoding "utf-16${order}" if they have no byte-order mark`;
  }
  const onlyAscii = bytes.subarray(0, at).every((byte) => byte < 0x80);
  const legacy =
    "a legacy code page such as Windows-1252 (Latin-1): use RustString.decode() with that encoding";
  // A last byte such as that of "é" in Latin-1 may also be the end of a word.
  const mayEndWord =
    onlyAscii && at === bytes.length - 1 && "ßàáèéìíòó".includes(String.fromCharCode(bytes[at]));
  if (!length)
    return CUT_SHORT + (mayEndWord ? `. If they are whole, they look like ${legacy}` : "");
  return onlyAscii && !zeros[0] && !zeros[1]
    ? `the bytes look like ${legacy}`
    : "RustString.fromUtf8Lossy() replaces what is invalid";
}

/** `offset` is the number of bytes that came before `bytes` in their stream. */
export function invalidUtf8(
  bytes: Uint8Array,
  at: number,
  length: number | undefined,
  offset?: number,
): Utf8Error {
  const shown = Array.from(
    bytes.subarray(at, at + (length ?? 3)),
    (byte) => `0x${byte.toString(16)}`,
  ).join(" ");
  const what = length ? "invalid" : "incomplete";
  const help =
    offset !== undefined && !length
      ? "the stream has ended inside a character"
      : likelyCause(bytes, at, length);
  const position = at + (offset ?? 0);
  return atCaller(
    new Utf8Error(
      `${what} UTF-8 at byte ${position} (${shown})\n  help: ${help}`,
      position,
      length,
    ),
  );
}

export const notInEncoding = (encoding: string, at: number, length: number | undefined) =>
  atCaller(
    new Utf8Error(
      `${length ? "invalid" : "incomplete"} ${encoding} at byte ${at}\n  help: the bytes ${length ? "are damaged, or in another encoding" : "may have been cut short"}`,
      at,
      length,
    ),
  );
