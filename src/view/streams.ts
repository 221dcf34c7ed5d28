// Node's plumbing keeps the streams that it was given, and cleans up after them in later ticks, when
// their view may have ended. This is what it uses then. An error there would be uncaught.
import { tagOf } from "../core/objects/properties.js";
import { ASYNC_DISPOSE, DISPOSE } from "../core/symbols.js";
import type { Key } from "./state.js";

const words = (text: string) => new Set<Key>(text.split(/\s+/));

/** The state that it reads and writes, beside private fields and `readable…` and `writable…`. */
const STATE_KEYS = words(`aborted autoDestroy closed complete destroyed errored finished isRaw isTTY
  req res socket`);

const CLEAN_UP =
  words(`abort destroy emit end getMaxListeners isPaused listenerCount listeners pause
  resume setMaxListeners setRawMode unpipe`);

/** It tells what a stream is by looking these up. To call them is a use. */
const LOOKED_UP = words("close pipe read setHeader write");

/** Only plumbing asks for these. */
export const isPlumbingKey = (key: Key): boolean =>
  key === "_readableState" || key === "_writableState" || key === "writableNeedDrain";

interface Stream {
  listenerCount?(event: string): number;
}

const isNodeStream = (bare: object): bare is Stream =>
  "on" in bare && ("pipe" in bare || "write" in bare);

/** Whether an ended view of `bare` still answers for `key`. */
export function isStreamMember(bare: object, key: Key): boolean {
  // Web streams keep their state under symbols too.
  if (typeof key === "symbol")
    return key !== Symbol.asyncIterator && (isNodeStream(bare) || /Stream$/.test(tagOf(bare)));
  return (
    isNodeStream(bare) &&
    (/^(_|readable|writable)/.test(key) ||
      [STATE_KEYS, CLEAN_UP, LOOKED_UP].some((keys) => keys.has(key)))
  );
}

/** Whether a call on an ended view of `bare` would start new work on a stream. */
export function isStreamUse(bare: object, key: Key, [first]: unknown[]): boolean {
  if (!isNodeStream(bare)) return false;
  // A source listens for `unpipe` from the start of a pipe to its end, and writes until then.
  if (key === "on") return first === "unpipe";
  if (key === "write") return !bare.listenerCount?.("unpipe");
  if (key === "end") return first != null && typeof first !== "function";
  return LOOKED_UP.has(key) || key === DISPOSE || key === ASYNC_DISPOSE;
}
