// The private names of Node's that the kinds rely on, and whether the running version still has them.
import dgram from "node:dgram";
import { asyncHook } from "../record/hooks.js";
import { pause } from "../record/pause.js";

export interface Handle {
  /** Gives `undefined` once it is closed. */
  hasRef(): boolean | undefined;
}

export interface Timer extends Handle {
  readonly _repeat: number | null;
  readonly _destroyed: boolean;
}

export const isTimer = (resource: object): resource is Timer =>
  "_repeat" in resource && "_destroyed" in resource && "hasRef" in resource;

/** What is kept under the symbol of that name. */
export function hidden<T>(object: object, name: string): T | undefined {
  const key = Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
  return key && (Reflect.get(object, key) as T);
}

/** The object that the program has for a handle. Node sets it just after it has made the handle. */
export const ownerOf = <T>(handle: object) =>
  hidden<T & { _handle?: Handle | null }>(handle, "owner_symbol");

export const PRIVATE_NAME_GONE = `this version of Node lacks a private name that is needed`;

/** Whether `holds` for the first resource of `type` that `make` makes. The answer is kept. */
function probe(type: string, make: () => unknown, holds: (resource: object) => unknown) {
  let answer: boolean | undefined;
  return (): boolean => {
    if (answer !== undefined) return answer;
    const made: object[] = [];
    const hook = asyncHook({ init: (_id, found, _trigger, it) => found === type && made.push(it) });
    try {
      hook.enable();
      make();
      answer = !!holds(made[0]);
    } catch {
      answer = false;
    }
    hook.disable();
    return answer;
  };
}

export const knowsTimers = probe("Timeout", () => pause(1, { ref: false }), isTimer);

/** An unbound UDP socket is the one handle that can be made with no effect outside the process. */
export const knowsHandles = probe(
  "UDPWRAP",
  () => dgram.createSocket("udp4").unref().close(),
  (handle) => "bindState" in hidden<object>(ownerOf<object>(handle)!, "state symbol")!,
);
