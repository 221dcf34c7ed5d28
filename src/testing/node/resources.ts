// Hearing of each async resource that Node makes, and of the calls that led to it.
import { executionAsyncResource } from "node:async_hooks";
import { isUsers } from "../../errors/stack.js";
import { openingHere, running } from "../record/check.js";
import { enterBefore } from "../record/connections.js";
import { claimForFile, isUnclaimed } from "../record/files.js";
import { asyncHook, otherRuntime } from "../record/hooks.js";
import { isOwnWork } from "../record/pause.js";
import { isStarter, unmappedFramesOf } from "../record/places.js";
import { siteHere, type PlainStack } from "../record/stacks.js";
import type { Opening } from "../record/watched.js";

/** Enough to get from a callback in a package back to the user's line. */
const MOST_CAUSES = 4;

/** For each resource, the sites that led to it, the latest first. */
const causes = new WeakMap<object, readonly PlainStack[]>();

const currentCauses = () => (otherRuntime ? undefined : causes.get(executionAsyncResource()));

/** However long a poll goes on, the site that has started it stays the last of its causes. */
function shortened(sites: PlainStack[]): PlainStack[] {
  if (sites.length <= MOST_CAUSES) return sites;
  const isStart = unmappedFramesOf(sites.at(-2)!).some(isStarter);
  return sites.toSpliced(isStart ? -1 : -2, 1);
}

/** The running call as one that opens something, with the async work that it is part of. */
export const causedOpening = (): Opening => openingHere(currentCauses());

interface Tick {
  readonly callback?: { readonly name: string };
  readonly args?: readonly unknown[];
}

const REQUESTS = new Set(["GETADDRINFOREQWRAP", "FSREQCALLBACK", "QueuedRequest"]);

/**
 * Whether a resource is a request whose callback may open something, with no caller on the stack.
 * A stack for every tick would cost too much. These are the ticks in which a file stream opens its
 * file, a request gets its socket, and `listen` learns that its host is an address.
 */
function isRequest(type: string, resource: Tick): boolean {
  if (type !== "TickObject") return REQUESTS.has(type);
  const { callback, args } = resource;
  if (callback?.name === "onSocketNT") return true;
  if (callback?.name === "constructNT") return "fd" in Object(args?.[0]);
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
  // No hook of a runner encloses the top level of a file, so that is claimed once it opens something.
  if (opening && isUnclaimed() && unmappedFramesOf(opening.site).some(isUsers))
    enterBefore(resource, claimForFile());
  return opening;
}

const hook = asyncHook({
  init(_id, type, _trigger, resource: object) {
    // The engine's own async stacks lead through promises.
    if (type === "PROMISE" || !running.size || isOwnWork()) return;
    const earlier = currentCauses();
    const opening = wanted.has(type) ? tell(type, resource) : undefined;
    const site = opening?.site ?? (isRequest(type, resource) ? siteHere() : undefined);
    if (site) causes.set(resource, shortened([site, ...(earlier ?? [])]));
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
