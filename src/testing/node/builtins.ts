import { badArgument, expectOptions } from "../../errors/arguments.js";
import { atCaller } from "../../errors/stack.js";
import { started } from "../watch/active.js";
import { descriptors, directories, fileHandles } from "./descriptors.js";
import * as handles from "./handles.js";
import { listeners } from "./listeners.js";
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
  interval: handles.intervals,
  Server: handles.servers,
  Socket: handles.sockets,
  "UDP socket": handles.udpSockets,
  ChildProcess: handles.children,
  Worker: handles.workers,
};

const ALL: Record<BuiltinKind, Start> = {
  ...DEFAULT,
  timeout: handles.timeouts,
  "file descriptor": descriptors,
  "file watcher": handles.fileWatchers,
  listeners,
};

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
 * the test runner keeps for itself, and what has been `unref`ed, is no leak.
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
  const kinds = kindsIn(options);
  for (const kind of kinds) {
    if (!watched.has(kind)) watched.set(kind, { users: 0, stop: ALL[kind](kind) });
    watched.get(kind)!.users++;
  }
  return started(() => {
    for (const kind of kinds) {
      const watch = watched.get(kind)!;
      if (--watch.users) continue;
      watch.stop();
      watched.delete(kind);
    }
  });
}
