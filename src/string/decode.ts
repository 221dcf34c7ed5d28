// Bytes in any encoding, as `encoding_rs` reads them.
import { expectOptions } from "../errors/arguments.js";
import { atCaller } from "../errors/stack.js";
import { invalidUtf8, notInEncoding } from "../errors/utf8.js";
import { encode, firstInvalid } from "./utf8.js";

/**
 * The options of {@link RustString.decode}.
 *
 * @group Strings
 */
export interface DecodeOptions {
  /** A `TextDecoder` label such as `"windows-1252"`, for bytes with no byte-order mark. */
  encoding?: string;
}

const MARKS: [encoding: string, ...bytes: number[]][] = [
  ["utf-8", 0xef, 0xbb, 0xbf],
  ["utf-16le", 0xff, 0xfe],
  ["utf-16be", 0xfe, 0xff],
];

function decoderFor(label: string) {
  // A test's jsdom hides the global one.
  const Decoder =
    typeof TextDecoder === "function"
      ? TextDecoder
      : process.getBuiltinModule("node:util").TextDecoder;
  try {
    return new Decoder(label, { fatal: true, ignoreBOM: true });
  } catch (cause) {
    throw atCaller(
      new TypeError(`\`options.encoding\` names no encoding that is known here: "${label}"`, {
        cause,
      }),
    );
  }
}

/** `bytes`, which are a private copy, as UTF-8 with no byte-order mark. */
export function transcode(bytes: Uint8Array, options: DecodeOptions): Uint8Array {
  expectOptions(options, { encoding: "string" });
  const given = options.encoding === undefined ? "utf-8" : decoderFor(options.encoding).encoding;
  const [encoding, ...mark] = MARKS.find(([, ...mark]) =>
    mark.every((byte, at) => bytes[at] === byte),
  ) ?? [given];
  if (encoding === "utf-8") {
    const invalid = firstInvalid(bytes);
    if (invalid) throw invalidUtf8(bytes, ...invalid);
    return mark.length ? bytes.slice(mark.length) : bytes;
  }
  const decoder = decoderFor(encoding);
  let text: string;
  try {
    // Without `stream`, some releases of Node read Windows-1252 as Latin-1, and lose its "€".
    text = decoder.decode(bytes.subarray(mark.length), { stream: true }) + decoder.decode();
  } catch (error) {
    if ((error as Error).name !== "TypeError") throw error;
    throw notInEncoding(encoding, ...faultIn(bytes, encoding));
  }
  return encode(text);
}

/** How many of `bytes` are valid, and how many then are not. A decoder says only that some are bad. */
function faultIn(bytes: Uint8Array, encoding: string): [at: number, length: number | undefined] {
  const feed = (start: number, step: number): [valid: number, failed: number | undefined] => {
    const decoder = decoderFor(encoding);
    decoder.decode(bytes.subarray(0, start), { stream: true });
    let valid = start;
    for (let at = start; at < bytes.length; at += step) {
      try {
        if (decoder.decode(bytes.subarray(at, at + step), { stream: true })) valid = at + step;
      } catch {
        return [valid, at];
      }
    }
    return [valid, undefined];
  };
  // By blocks, and then by bytes from a little before the block at fault.
  const block = feed(0, 4096)[1] ?? bytes.length;
  const [valid, failed] = feed(Math.max(block - 16, 0), 1);
  if (failed === undefined) return [valid, undefined];
  // All that can be wrong in UTF-16 is one lone surrogate.
  return [valid, encoding.startsWith("utf-16") ? 2 : Math.max(failed - valid, 1)];
}
