// Runs one compiled example, with the library's names in scope and tracing on.
import * as library from "ownership-ts";
import * as testing from "ownership-ts/testing";
import { FILE, type Entry, type Host, type Job, type Program } from "../protocol.js";
import { Block } from "./block.js";
import { files } from "./node.js";
import { print, printError } from "./print.js";
import { idle } from "./timers.js";

const MODULES = new Map<string, object>([
  ["ownership-ts", library],
  ["ownership-ts/testing", testing],
]);
const MOST_ENTRIES = 500;
const MOST_CHARACTERS = 20_000;

let sent = 0;

/** An endless loop that prints must not flood the page. */
function send(kind: Entry["kind"], text: string, line?: number): void {
  if (text.length > MOST_CHARACTERS) text = `${text.slice(0, MOST_CHARACTERS)}…`;
  if (sent < MOST_ENTRIES) postMessage({ kind, text, line } satisfies Entry);
  if (++sent === MOST_ENTRIES) postMessage({ kind: "note", text: "Further output is left out." });
}

const log = (...items: unknown[]) =>
  send("print", items.map((item) => (typeof item === "string" ? item : print(item))).join(" "));

const fail = (error: unknown) => send("error", printError(error));

function require(name: string): object {
  if (!MODULES.has(name)) throw new Error(`"${name}" cannot be imported in a browser`);
  return MODULES.get(name)!;
}

const host: Host = {
  value: (line, value) => send("value", print(value), line),
  threw: (line, error) => send("error", printError(error), line),
  survived: (line) => send("note", "no error", line),
  block: () => new Block(),
};

async function run({ source, code, timeline }: Job): Promise<void> {
  files.set(FILE, source);
  const tracker = timeline ? testing.startTracking() : undefined;
  let failure: { error: unknown } | undefined;
  try {
    await ((0, eval)(code) as Program)(host, require, {});
    await idle();
  } catch (error) {
    failure = { error };
  }
  // How a run ended is shown however much it printed.
  sent = 0;
  if (failure) fail(failure.error);
  if (tracker) send("timeline", tracker.stop().timeline() || "Nothing was owned.");
  postMessage("end");
}

Object.assign(globalThis, ...MODULES.values());
Object.assign(console, { log, info: log, warn: log, error: log, debug: log });
addEventListener("error", (event) => (event.preventDefault(), fail(event.error)));
addEventListener("unhandledrejection", (event) => (event.preventDefault(), fail(event.reason)));
addEventListener("message", ({ data }: MessageEvent<Job>) => void run(data));
