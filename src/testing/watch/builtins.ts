import childProcess, { type ChildProcess } from "node:child_process";
import dgram from "node:dgram";
import fs from "node:fs";
import type { FileHandle } from "node:fs/promises";
import net from "node:net";
import stream from "node:stream";
import web from "node:stream/web";
import timers from "node:timers";
import tls from "node:tls";
import threads from "node:worker_threads";
import { framesOutside, type Frame } from "../../errors/stack.js";
import { isObject } from "../../core/objects/properties.js";
import { DISPOSE } from "../../core/symbols.js";
import { isRunner } from "../printing.js";
import { chainOf, hasMethodNamed, Patches } from "./patches.js";
import { started, watchInstances, watchMethod } from "./sources.js";
import type { WatchRules } from "./watcher.js";

/** One kind of Node's resources: the methods that give it, those that end it, and its own state. */
interface Builtin<T> {
  readonly name: string;
  readonly from: [target: object, ...methods: string[]][];
  readonly drop?: string[];
  /** Whether it has closed in some other way. */
  readonly isDone?: (object: T, giver: never) => unknown;
}

const row = <T>(builtin: Builtin<T>) => builtin as Builtin<never>;

const isReadable = (source: unknown) => stream.isReadable(source as never);

const builtins = () => [
  row<FileHandle>({
    name: "FileHandle",
    from: [[fs.promises, "open"]],
    drop: ["close"],
    isDone: ({ fd }) => fd < 0,
  }),
  row<object>({
    name: "Dir",
    from: [
      [fs.promises, "opendir"],
      [fs, "opendir", "opendirSync"],
    ],
    drop: ["close", "closeSync"],
    // Node 20 ends a loop over it with a copy of `close` that may be older than the hook.
    isDone: (dir) =>
      Object.getOwnPropertySymbols(dir).some(
        (key) => key.description === "kDirClosed" && Reflect.get(dir, key) === true,
      ),
  }),
  row<Response>({
    name: "Response body",
    from: [[globalThis, "fetch"]],
    isDone: ({ body, bodyUsed, headers }) =>
      !body ||
      bodyUsed ||
      body.locked ||
      !isReadable(body) ||
      headers.get("content-length") === "0",
  }),
  row({
    name: "stream reader",
    from: [[web.ReadableStream.prototype, "getReader"]],
    drop: ["releaseLock", "cancel"],
    isDone: (_, source) => !isReadable(source),
  }),
  row<web.WritableStreamDefaultWriter>({
    name: "stream writer",
    from: [[web.WritableStream.prototype, "getWriter"]],
    drop: ["releaseLock", "close", "abort"],
    isDone: ({ desiredSize }) => desiredSize === null,
  }),
  // A fake timer has no such field, and keeps nothing alive.
  row<{ _destroyed?: boolean }>({
    name: "interval",
    from: [
      [globalThis, "setInterval"],
      [timers, "setInterval"],
    ],
    isDone: ({ _destroyed }) => _destroyed !== false,
  }),
  row<net.Server>({
    name: "Server",
    from: [[net.Server.prototype, "listen"]],
    drop: ["close"],
    isDone: ({ listening }) => !listening,
  }),
  row<net.Socket>({
    name: "Socket",
    from: [
      [net, "connect", "createConnection"],
      [tls, "connect"],
      [net.Socket.prototype, "connect"],
    ],
    drop: ["end", "destroy"],
    isDone: ({ destroyed }) => destroyed,
  }),
  row({ name: "UDP socket", from: [[dgram, "createSocket"]], drop: ["close"] }),
  row<ChildProcess>({
    name: "ChildProcess",
    from: [[childProcess, "spawn", "fork", "exec", "execFile"]],
    drop: ["kill"],
    isDone: ({ pid, exitCode, signalCode }) => !pid || exitCode !== null || signalCode !== null,
  }),
];

const WORKER = row<threads.Worker>({
  name: "Worker",
  from: [],
  drop: ["terminate"],
  isDone: ({ threadId }) => threadId < 0,
});

const unreferenced = new WeakSet<object>();

function followRefs(object: object, patches: Patches): void {
  for (const key of ["ref", "unref"]) {
    const holder = chainOf(object).find((link) => Object.hasOwn(link, key));
    if (!holder || !hasMethodNamed(holder, key)) continue;
    patches.add(holder, key, (self, args, proceed) => {
      if (isObject(self)) unreferenced[key === "ref" ? "delete" : "add"](self);
      return proceed(args);
    });
  }
}

const callersIn = (site: Error) => framesOutside(site).filter(({ file }) => file);
const isNodes = ({ file }: Frame) => file.startsWith("node:");

/** Whether Node or a test runner has opened something for itself. */
const isForItself = (caller: Frame | undefined) =>
  !!caller && (isNodes(caller) || isRunner(caller));

const rulesFor = ({ name, drop = [], isDone }: Builtin<never>, refs: Patches): WatchRules => ({
  name,
  drop,
  returnedBy: [],
  uses: [],
  isClosed: (object, { hasEnded, giver }) =>
    hasEnded || unreferenced.has(object) || isDone?.(object, giver as never),
  ignores: (site) => isForItself(callersIn(site)[0]),
  opened: (object) => followRefs(object, refs),
});

/**
 * Does {@link watch} for Node's own resources: file handles, directories, `fetch` bodies, stream
 * readers and writers, intervals, servers, sockets, workers and child processes. What Node or the
 * test runner opens for itself, and what has been `unref`ed, is no leak.
 *
 * @returns A disposable that puts every method back.
 * @group Watching
 * @example
 * ```ts
 * import timers from "node:timers";
 *
 * using _watch = watchBuiltins();
 * let timer: NodeJS.Timeout | undefined;
 * track(() => (timer = timers.setInterval(() => {}, 1000))).leaks[0].name; // => "interval"
 * clearInterval(timer);
 * ```
 */
export function watchBuiltins(): Disposable {
  const refs = new Patches();
  const watches = builtins().flatMap((builtin) =>
    builtin.from.flatMap(([target, ...methods]) =>
      methods
        .filter((method) => typeof Reflect.get(target, method) === "function")
        .map((method) => watchMethod(target, method, rulesFor(builtin, refs))),
    ),
  );
  // A worker's constructor calls its first method, so the caller is the first that is not Node.
  const ignores = (site: Error) => {
    const caller = callersIn(site).find((frame) => !isNodes(frame));
    return !caller || isRunner(caller);
  };
  watches.push(watchInstances(threads.Worker.prototype, { ...rulesFor(WORKER, refs), ignores }));
  watches.push(started(refs));
  return { [DISPOSE]: () => watches.toReversed().forEach((watch) => watch[DISPOSE]()) };
}
