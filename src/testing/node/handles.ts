// The kinds that have a handle. The runtime tells of each, so no function is replaced.
import type { ChildProcess } from "node:child_process";
import channels from "node:diagnostics_channel";
import type { Worker } from "node:worker_threads";
import type { Frame } from "../../errors/stack.js";
import { guarded, sayBlind } from "../record/hooks.js";
import { enter, Held } from "../record/tidy.js";
import type { Filter, Opening, Watched } from "../record/watched.js";
import { Patches } from "../watch/patches.js";
import { isOwnHandle } from "./exemptions.js";
import { hidden, ownerOf, PRIVATE_NAME_GONE, type Handle } from "./internals.js";
import { causedOpening, listen } from "./resources.js";

/** A kind of thing that the runtime keeps alive while it is open. */
export interface RuntimeKind<T> {
  readonly advice: (frames: readonly Frame[]) => string;
  readonly isExempt: Filter;
  isOver(subject: T): boolean;
  /** Whether one that is not over keeps the process alive. */
  isLeak(subject: T, verdict: { hasWaited: boolean }): unknown;
}

/** Starts a life of `subject`, which does not keep that alive. */
export function follow<T extends object>(
  kind: RuntimeKind<T>,
  name: string,
  held: Held<T>,
  opening: Opening,
): Watched {
  const unlessOver = () => {
    const subject = held.object;
    return subject && !kind.isOver(subject) ? subject : undefined;
  };
  const life: Watched = {
    get object() {
      const subject = held.object;
      return subject && (ownerOf(subject) ?? subject);
    },
    held,
    name,
    opening,
    what: (frames) => `was never closed: ${kind.advice(frames)}`,
    isExempt: kind.isExempt,
    isOver: () => !unlessOver(),
    isOpen(verdict) {
      const subject = unlessOver();
      return !!subject && !!kind.isLeak(subject, verdict);
    },
  };
  enter(life);
  return life;
}

/** Whether one of Node's modules is among those that the program's call has gone through. */
export function cameThrough(frames: readonly Frame[], module: RegExp): boolean {
  const asker = frames.findIndex(({ file }) => !file.startsWith("node:"));
  return frames.slice(0, asker).some(({ file }) => module.test(file));
}

/** Watches the handles that have one of `types` in `async_hooks`. */
const handles =
  (types: string[], details: Pick<RuntimeKind<Handle>, "advice"> & Partial<RuntimeKind<Handle>>) =>
  (name: string) => {
    const kind: RuntimeKind<Handle> = {
      isExempt: isOwnHandle,
      isOver: (handle) => ownerOf(handle)?._handle !== handle,
      isLeak: (handle) => handle.hasRef(),
      ...details,
    };
    return listen({
      types,
      hear(handle, open) {
        // The program may give the same type to a resource of its own.
        if ("hasRef" in handle) follow(kind, name, new Held(handle as Handle), open());
      },
    });
  };

export const servers = handles(["TCPSERVERWRAP", "PIPESERVERWRAP"], {
  advice: () => "call close()",
});

const udpStateOf = (handle: Handle) =>
  hidden<{ handle: unknown; bindState: number }>(ownerOf(handle) ?? {}, "state symbol");

export const udpSockets = handles(["UDPWRAP"], {
  advice: () => "call close()",
  isOver: (handle) => udpStateOf(handle)?.handle !== handle,
  // Until it is bound, it holds nothing.
  isLeak: (handle) => udpStateOf(handle)!.bindState !== 0 && handle.hasRef(),
});

export const children = handles(["PROCESSWRAP"], {
  advice: () => 'call kill(), and if it survives that, kill("SIGKILL")',
  isLeak(handle, { hasWaited }) {
    const { pid, killed } = ownerOf<ChildProcess>(handle)!;
    return pid && handle.hasRef() && (hasWaited || !killed);
  },
});

export const fileWatchers = handles(["FSEVENTWRAP", "STATWATCHER"], {
  advice(frames) {
    const calls = (name: RegExp) =>
      frames.some((frame) => /^node:(fs|internal\/fs\/)/.test(frame.file) && name.test(frame.name));
    if (calls(/watchFile$/)) return "call unwatchFile()";
    return frames.some(({ file, name }) => file === "node:fs" && /watch$/.test(name))
      ? "call close()"
      : "leave its loop, or abort its `signal`";
  },
  // A handle is closed some turns after its owner has let go of it. That of a loop has no owner.
  isOver: (handle) => handle.hasRef() === undefined || ownerOf(handle)?._handle === null,
});

/** A worker's handle is made before its constructor can still throw. This channel tells of it after. */
export function workers(name: string): () => void {
  const patches = new Patches();
  const stopping = new WeakSet<object>();
  const handleOf = (worker: Worker) => hidden<Handle>(worker, "kHandle");
  const kind: RuntimeKind<Worker> = {
    advice: () => "call terminate()",
    isExempt: isOwnHandle,
    isOver: (worker) => worker.threadId < 0 || stopping.has(handleOf(worker)!),
    isLeak: (worker) => handleOf(worker)?.hasRef(),
  };
  const onWorker = guarded(name, (message: unknown) => {
    const { worker } = message as { worker: Worker };
    const handle = handleOf(worker);
    if (!handle || !("stopThread" in handle)) return sayBlind([name], PRIVATE_NAME_GONE);
    // Nothing else shows that `terminate()` has been called, and a thread can take long to stop.
    patches.add(handle, "stopThread", (self, args, proceed) => {
      stopping.add(self as object);
      return proceed(args);
    });
    follow(kind, name, new Held(worker), causedOpening());
  });
  const channel = channels.channel("worker_threads");
  channel.subscribe(onWorker);
  return () => {
    channel.unsubscribe(onWorker);
    patches.restore();
  };
}
