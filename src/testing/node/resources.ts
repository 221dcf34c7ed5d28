// Hearing of each async resource that Node makes, and of the calls that led to it.
import { createHook, executionAsyncResource } from "node:async_hooks";
import { openingHere, running, siteHere } from "../record/check.js";
import { isOwnWork } from "../record/pause.js";
import type { Opening } from "../record/watched.js";

/** Enough to get from a callback in a package back to the user's line. */
const MOST_CAUSES = 4;

/** For each resource, the sites that led to it, the latest first. */
const causes = new WeakMap<object, readonly Error[]>();

const currentCauses = () => causes.get(executionAsyncResource());

/** The running call as one that opens something, with the async work that it is part of. */
export const causedOpening = (): Opening => openingHere(currentCauses());

interface Tick {
  readonly callback?: { readonly name: string };
  readonly args?: readonly unknown[];
}

/**
 * Whether a resource is a request whose callback may open something, with no caller on the stack.
 * A stack for every tick would cost too much. These are the ticks in which a file stream opens its
 * file, a request gets its socket, and `listen` learns that its host is an address.
 */
function isRequest(type: string, { callback, args }: Tick): boolean {
  if (type !== "TickObject") return type === "GETADDRINFOREQWRAP" || type === "FSREQCALLBACK";
  if (callback?.name === "onSocketNT") return true;
  if (callback?.name === "constructNT") return "fd" in (args![0] as object);
  return args?.[0] === null && args.length > 1;
}

/** Hears of the new resources of some types. */
interface Listener {
  readonly types: readonly string[];
  /** It calls `open` if the resource is of its kind, and gets the opening. */
  hear(resource: object, open: () => Opening): void;
}

const listeners = new Set<Listener>();
/** The types that any of them has wanted. Nearly all resources are ticks and writes, which none does. */
const wanted = new Set<string>();

function tell(type: string, resource: object): Opening | undefined {
  let opening: Opening | undefined;
  for (const listener of listeners)
    if (listener.types.includes(type)) listener.hear(resource, () => (opening ??= causedOpening()));
  return opening;
}

const hook = createHook({
  init(_id, type, _trigger, resource: object) {
    // The engine's own async stacks lead through promises.
    if (type === "PROMISE" || !running.size || isOwnWork()) return;
    const earlier = currentCauses();
    const opening = wanted.has(type) ? tell(type, resource) : undefined;
    const site = opening?.site ?? (isRequest(type, resource) ? siteHere() : undefined);
    if (site) causes.set(resource, [site, ...(earlier ?? [])].slice(0, MOST_CAUSES));
    else if (earlier) causes.set(resource, earlier);
  },
});

/** Starts to hear of resources, and gives the function that stops that. */
export function listen(listener: Listener = { types: [], hear() {} }): () => void {
  listeners.add(listener);
  for (const type of listener.types) wanted.add(type);
  hook.enable();
  return () => {
    listeners.delete(listener);
    if (!listeners.size) hook.disable();
  };
}
