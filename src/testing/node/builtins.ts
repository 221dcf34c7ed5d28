import { badArgument, expectOptions } from "../../errors/arguments.js";
import { atCaller } from "../../errors/stack.js";
import { otherRuntime, sayBlind } from "../record/hooks.js";
import { siteHere } from "../record/stacks.js";
import { started } from "../watch/active.js";
import { descriptors, directories, fileHandles } from "./descriptors.js";
import * as handles from "./handles.js";
import { knowsHandles, knowsTimers, PRIVATE_NAME_GONE } from "./internals.js";
import { listeners } from "./listeners.js";
import { sockets } from "./sockets.js";
import { intervals, timeouts } from "./timers.js";
import { bodies, readers, writers } from "./web.js";

/**
 * A kind of Node's resources, by the name that reports give it. The last four are not watched by default.
 *
 * @group Watching
 */
export type BuiltinKind =
  | "FileHandle"
  | "Dir"
  | "Response body"
  | "stream reader"
  | "stream writer"
  | "interval"
  | "Server"
  | "Socket"
  | "UDP socket"
  | "ChildProcess"
  | "Worker"
  | "timeout"
  | "file descriptor"
  | "file watcher"
  | "listeners";

/**
 * The options of {@link watchBuiltins}.
 *
 * @group Watching
 */
export interface BuiltinOptions {
  /** The kinds to watch, in place of the default ones. */
  kinds?: "all" | readonly BuiltinKind[];
}

/** Starts to watch one kind, and gives the function that stops that. */
type Start = (name: string) => () => void;

const DEFAULT = {
  FileHandle: fileHandles,
  Dir: directories,
  "Response body": bodies,
  "stream reader": readers,
  "stream writer": writers,
  interval: intervals,
  Server: handles.servers,
  Socket: sockets,
  "UDP socket": handles.udpSockets,
  ChildProcess: handles.children,
  Worker: handles.workers,
};

const ALL: Record<BuiltinKind, Start> = {
  ...DEFAULT,
  timeout: timeouts,
  "file descriptor": descriptors,
  "file watcher": handles.fileWatchers,
  listeners,
};

const TIMERS: BuiltinKind[] = ["interval", "timeout"];
const HANDLES: BuiltinKind[] = ["Server", "Socket", "UDP socket", "ChildProcess", "file watcher"];

const READS: BuiltinKind[] = ["Response body", "stream reader"];

/** Those of `kinds` that cannot be seen here, and why. */
function unseenOf(kinds: BuiltinKind[]): [unseen: BuiltinKind[], cause: string] {
  if (otherRuntime) {
    const unseen = [...TIMERS, ...HANDLES, "Worker", ...(otherRuntime === "deno" ? READS : [])];
    return [
      kinds.filter((kind) => unseen.includes(kind)),
      `they need Node, and this is ${otherRuntime}`,
    ];
  }
  if (!siteHere(1).unmapped[0]?.file) return [kinds, "stacks cannot be read"];
  const isUnseen = (kind: BuiltinKind) =>
    (TIMERS.includes(kind) && !knowsTimers()) || (HANDLES.includes(kind) && !knowsHandles());
  return [kinds.filter(isUnseen), PRIVATE_NAME_GONE];
}

/** A kind is watched once, however many want it. */
const watched = new Map<BuiltinKind, { users: number; readonly stop: () => void }>();

function kindsIn(options: BuiltinOptions): BuiltinKind[] {
  expectOptions(options, { kinds: "string or object" });
  const { kinds = Object.keys(DEFAULT) } = options;
  const names: unknown = kinds === "all" ? Object.keys(ALL) : kinds;
  if (!Array.isArray(names)) badArgument("options.kinds", '"all" or a list of names', kinds);
  for (const name of names as string[]) {
    if (Object.hasOwn(ALL, name)) continue;
    const known = Object.keys(ALL).join(", ");
    throw atCaller(
      new TypeError(`\`options.kinds\` names \`${name}\`, which is none of: ${known}`),
    );
  }
  return names as BuiltinKind[];
}

/**
 * Does {@link watch} for Node's own resources, whether your code opens them or a package. What Node or
 * the test runner keeps for itself, and what has been `unref`ed, is no leak. If a kind cannot be seen,
 * as under Bun or Deno, a line on stderr says so.
 *
 * @returns A disposable that takes every hook off.
 * @throws `TypeError` for an unknown option or kind.
 * @group Watching
 * @example
 * ```ts
 * import timers from "node:timers";
 *
 * using _watch = watchBuiltins({ kinds: "all" });
 * let timer: NodeJS.Timeout | undefined;
 * track(() => (timer = timers.setTimeout(() => {}, 1000))).leaks[0].name; // => "timeout"
 * clearTimeout(timer);
 * ```
 */
export function watchBuiltins(options: BuiltinOptions = {}): Disposable {
  const wanted = kindsIn(options);
  const [unseen, cause] = unseenOf(wanted);
  if (unseen.length) sayBlind(unseen, cause);
  const kinds = wanted.filter((kind) => !unseen.includes(kind));
  for (const kind of kinds) {
    if (!watched.has(kind)) watched.set(kind, { users: 0, stop: ALL[kind](kind) });
    watched.get(kind)!.users++;
  }
  return started(kinds, () => {
    for (const kind of kinds) {
      const watch = watched.get(kind)!;
      if (--watch.users) continue;
      watch.stop();
      watched.delete(kind);
    }
  });
}
