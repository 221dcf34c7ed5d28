// The kinds that have a handle or a timer. The runtime tells of each, so no function is replaced.
import type { ChildProcess } from "node:child_process";
import type { Socket as UdpSocket } from "node:dgram";
import channels from "node:diagnostics_channel";
import type { Socket } from "node:net";
import type { Worker } from "node:worker_threads";
import { close, enter, type Filter, type Opening, type Watched } from "../record/watched.js";
import { Patches } from "../watch/patches.js";
import { isOwnHandle, isOwnSocket, isOwnTimer } from "./exemptions.js";
import { causedOpening, listen } from "./resources.js";

interface Handle {
  /** Gives `undefined` once it is closed. */
  hasRef?(): boolean | undefined;
}

interface Timer extends Handle {
  readonly _repeat: number | null;
  readonly _destroyed: boolean;
}

/** What Node keeps under the symbol of that name. */
function hidden<T>(object: object, name: string): T | undefined {
  const key = Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
  return key && (Reflect.get(object, key) as T);
}

/** The object that the program has for a handle. Node sets it just after it has made the handle. */
const ownerOf = <T>(handle: Handle) =>
  hidden<T & { _handle?: Handle | null }>(handle, "owner_symbol");

/** A handle is closed some turns after its owner has let go of it. */
const isAbandoned = (handle: Handle) =>
  handle.hasRef?.() === undefined || ownerOf(handle)?._handle === null;

interface HandleKind<R> {
  /** Its types in `async_hooks`. */
  readonly types: readonly string[];
  readonly advice: string;
  readonly isExempt: Filter;
  /** The handle or timer in a resource of such a type, if it is of this kind. */
  subject?(resource: R): R | undefined;
  isOver(subject: R): boolean;
  /** By default, a thing that is not over leaks if it keeps the process alive. */
  isLeak?(subject: R, verdict: { hasWaited: boolean }): unknown;
}

function handles<R extends Handle>(kind: HandleKind<R>) {
  return (name: string) => {
    // An agent's socket is announced again for each request, and a timer for each `refresh`.
    const lives = new WeakMap<R, Watched>();
    const hear = (resource: object, open: () => Opening) => {
      const subject = kind.subject ? kind.subject(resource as R) : (resource as R);
      if (!subject) return;
      const earlier = lives.get(subject);
      if (earlier) close(earlier);
      const life: Watched = {
        get object() {
          return ownerOf(subject) ?? subject;
        },
        name,
        opening: open(),
        what: `was never closed: ${kind.advice}`,
        isExempt: kind.isExempt,
        isOver: () => kind.isOver(subject),
        isOpen: (verdict) =>
          !kind.isOver(subject) &&
          !!(kind.isLeak ? kind.isLeak(subject, verdict) : subject.hasRef!()),
      };
      lives.set(subject, life);
      enter(life);
    };
    return listen({ types: kind.types, hear });
  };
}

const timers = (advice: string, isOfKind: (timer: Timer) => boolean) =>
  handles<Timer>({
    types: ["Timeout"],
    advice,
    isExempt: isOwnTimer,
    // One that starts without a ref is Node's own.
    subject: (timer) => (isOfKind(timer) && timer.hasRef!() ? timer : undefined),
    isOver: (timer) => timer._destroyed,
  });

export const intervals = timers("call clearInterval()", (timer) => timer._repeat !== null);
export const timeouts = timers("call clearTimeout()", (timer) => timer._repeat === null);

export const servers = handles<Handle>({
  types: ["TCPSERVERWRAP", "PIPESERVERWRAP"],
  advice: "call close()",
  isExempt: isOwnHandle,
  isOver: (handle) => ownerOf(handle)?._handle !== handle,
});

export const sockets = handles<Handle & { handle?: Handle }>({
  types: ["TCPWRAP", "PIPEWRAP"],
  advice: "call end() or destroy()",
  isExempt: isOwnSocket,
  subject: (resource) => resource.handle ?? resource,
  // A socket that tries several addresses has a new handle for each, so the socket is asked.
  isOver: (handle) => !ownerOf<Socket>(handle)?._handle || ownerOf<Socket>(handle)!.destroyed,
  isLeak(handle) {
    const { _handle: current, writableEnded } = ownerOf<Socket>(handle)!;
    // Under TLS the handle is a layer over the real one.
    const real = (current as { _parent?: Handle })._parent ?? current;
    return !writableEnded && real!.hasRef?.();
  },
});

export const udpSockets = handles<Handle>({
  types: ["UDPWRAP"],
  advice: "call close()",
  isExempt: isOwnHandle,
  isOver(handle) {
    const socket = ownerOf<UdpSocket>(handle);
    return !socket || hidden<{ handle: unknown }>(socket, "state symbol")?.handle !== handle;
  },
});

export const children = handles<Handle>({
  types: ["PROCESSWRAP"],
  advice: 'call kill(), and if it survives that, kill("SIGKILL")',
  isExempt: isOwnHandle,
  isOver: (handle) => !ownerOf(handle)?._handle,
  isLeak(handle, { hasWaited }) {
    const { pid, killed } = ownerOf<ChildProcess>(handle)!;
    return pid && handle.hasRef!() && (hasWaited || !killed);
  },
});

export const fileWatchers = handles<Handle>({
  types: ["FSEVENTWRAP", "STATWATCHER"],
  advice: "call close() or unwatchFile()",
  isExempt: isOwnHandle,
  isOver: isAbandoned,
});

/** A worker's handle is made before its constructor can still throw. This channel tells of it after. */
export function workers(name: string): () => void {
  const patches = new Patches();
  const onWorker = (message: unknown) => {
    const { worker } = message as { worker: Worker };
    const handle = hidden<Handle>(worker, "kHandle")!;
    let isStopping = false;
    // Nothing else shows that `terminate()` has been called, and a thread can take long to stop.
    patches.add(handle, "stopThread", (_, args, proceed) => {
      isStopping = true;
      return proceed(args);
    });
    const isOver = () => isStopping || worker.threadId < 0;
    enter({
      object: worker,
      name,
      opening: causedOpening(),
      what: "was never closed: call terminate()",
      isExempt: isOwnHandle,
      isOver,
      isOpen: () => !isOver() && !!handle.hasRef!(),
    });
  };
  const channel = channels.channel("worker_threads");
  channel.subscribe(onWorker);
  return () => {
    channel.unsubscribe(onWorker);
    patches.restore();
  };
}
