import { isCalledFrom } from "../../errors/callers.js";
import { needsBare } from "../../errors/messages.js";
import { stateOf } from "../../view/state.js";
import {
  callsBack,
  iterates,
  iteratesPairs,
  OBJECT_ROWS,
  reads,
  table,
  writes,
  type Row,
} from "./rows.js";

/** Gives a copy or, as `subarray` does, another window on the same memory. */
const slices: Row = (view, ...call) => {
  const part = reads(view, ...call) as ArrayBufferView;
  return part.buffer === (view.bare as ArrayBufferView).buffer ? view.wrapNew(part) : part;
};

/** Reads, and writes to its first argument. */
const copiesOut: Row = (view, method, args, key) => {
  view.loan.read();
  stateOf(args[0])?.loan.write();
  return reads(view, method, args, key);
};

/** Each word of `words` in each of the `forms`, in which `$&` stands for the word. */
const each = (words: string, forms: string) => words.replace(/\w+/g, forms);

const WIDE = "Int16 Int32 Uint16 Uint32 BigInt64 BigUint64";
const IN_VIEWS = `Int8 Uint8 ${WIDE} Float16 Float32 Float64`;
const IN_BUFFERS = `Int8 Uint8 UInt8 ${each(`${WIDE} UInt16 UInt32 BigUInt64 Int Uint UInt Float Double`, "$&BE $&LE")}`;
const ENCODINGS = "ascii base64 base64url hex latin1 ucs2 utf8 utf16le";

/** Typed arrays, `Buffer` and `DataView`. */
export const BYTES = table(
  OBJECT_ROWS,
  [
    reads,
    `at compare equals includes indexOf inspect join lastIndexOf toBase64 toHex toJSON toLocaleString
    toReversed toString with`,
    each(IN_VIEWS, "get$&"),
    each(IN_BUFFERS, "read$&"),
    each(ENCODINGS, "$&Slice"),
  ],
  [
    writes,
    "copyWithin fill reverse set setFromBase64 setFromHex swap16 swap32 swap64 write",
    each(IN_VIEWS, "set$&"),
    each(IN_BUFFERS, "write$&"),
    each(ENCODINGS, "$&Write"),
  ],
  [
    callsBack(reads),
    "every filter find findIndex findLast findLastIndex forEach map some toSorted",
  ],
  [callsBack(reads, 1), "reduce reduceRight"],
  [callsBack(writes), "sort"],
  [iterates, "keys values", Symbol.iterator],
  [iteratesPairs, "entries"],
  [slices, "slice subarray"],
  [copiesOut, "copy"],
);

/** `fetch`, `Response` and `Blob` do not know a view for bytes, and would send its text instead. */
export function expectNotSentAsText(): void {
  if (
    isCalledFrom(
      /^(undici|node-fetch|fetch-blob)$|^(node|ext):.*(undici|blob|file|fetch|webidl|encoding)/,
    )
  )
    throw needsBare("sent as text, not as bytes,");
}
