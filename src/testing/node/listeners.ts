// Listeners that pile up: three or more that one line has left for one event on one target.
import events from "node:events";
import Stream from "node:stream";
import threads from "node:worker_threads";
import { isObject } from "../../core/objects/properties.js";
import { nameOf } from "../../core/objects/shapes.js";
import { currentLists, openingHere, running } from "../record/check.js";
import { framesOf, isNodes, pathOf } from "../record/places.js";
import type { Group, Opening, Watched, WatchList } from "../record/watched.js";
import { holderOf, Patches, type Hook } from "../watch/patches.js";
import { isAdder, isOwnListener } from "./exemptions.js";

const PILE = 3;

/** Enough to find the line. Most listeners are the only one of their event, and a deep stack is slow. */
const FEW_FRAMES = 14;

/** The listeners of one event on one target. It is kept under the target, and keeps none alive. */
class Additions {
  /** Where each function was added, the latest last. */
  readonly openings = new WeakMap<object, Opening[]>();
  count = 0;
  /** The checks that will look at it. */
  lists: WeakSet<WatchList> | undefined;
}

const additions = new WeakMap<object, Map<unknown, Additions>>();

// eslint-disable-next-line @typescript-eslint/unbound-method -- they are given their receiver
const { listenerCount, rawListeners } = { ...events.prototype } as events;

/** A subclass may have its own idea of `listeners`, and has no say here. */
const listenersOf = (target: object, event: unknown): object[] =>
  "_events" in target
    ? rawListeners.call(target, event as string)
    : events.getEventListeners(target as EventTarget, event as string);

const isStream = (target: object) => target instanceof Stream;

/** So many listeners for one event are more than Node gives a stream. */
const CROWD = 6;

/**
 * Whether the `listener` that was just added may be part of a pile. Node gives each stream dozens, and a
 * stack for each would double a suite's time. So there it takes a crowd, or three with the same code.
 */
function isWorthASite(target: object, event: unknown, listener: object): boolean {
  const count = isStream(target) ? listenerCount.call(target, event as string) : CROWD;
  if (count < PILE || count >= CROWD) return count >= CROWD;
  const code = codeOf(listener);
  return listenersOf(target, event).filter((each) => codeOf(each) === code).length >= PILE;
}

function note(target: object, event: unknown, listener: object): void {
  if (!isWorthASite(target, event, listener)) return;
  if (!additions.has(target)) additions.set(target, new Map());
  const byEvent = additions.get(target)!;
  if (!byEvent.has(event)) {
    // A target may have an event for each request that it ever served.
    if (isPowerOfTwo(byEvent.size / 64))
      for (const old of byEvent.keys()) if (!listenersOf(target, old).length) byEvent.delete(old);
    byEvent.set(event, new Additions());
  }
  const added = byEvent.get(event)!;
  const openings = added.openings.get(listener) ?? [];
  const isPile = ++added.count >= PILE || isStream(target);
  openings.push(openingHere([], isPile ? undefined : FEW_FRAMES));
  // The same function may be added and taken off without end.
  if (isPowerOfTwo(openings.length / 8)) {
    const present = listenersOf(target, event).filter((each) => each === listener).length;
    openings.splice(0, openings.length - present);
  }
  added.openings.set(listener, openings);
  if (!isPile) return;
  added.lists ??= new WeakSet();
  for (const list of currentLists()) {
    if (!added.lists.has(list)) list.groups.add(pilesOf(new WeakRef(target), event));
    added.lists.add(list);
  }
}

const isPowerOfTwo = (count: number) => count >= 1 && Number.isInteger(Math.log2(count));

interface Pile {
  readonly opening: Opening;
  readonly listeners: object[];
  /** Whether the line adds them itself, and not by way of a function of Node's such as `pipe`. */
  readonly isDirect: boolean;
}

/**
 * The way from the line that asked for a listener to where Node added it. One call of `pipeline` adds
 * several for one event, each on a way of its own, and those are no pile.
 */
function wayOf({ site }: Opening): string[] {
  const frames = framesOf(site).filter((frame) => !isAdder(frame));
  const asker = frames.findIndex((frame) => !isNodes(frame));
  return frames.slice(0, asker + 1).map((frame) => pathOf(frame).replace(/:\d+$/, ""));
}

/** The listeners that `target` has now, by the line that added them. */
function byLine(target: object, event: unknown, list: WatchList): Pile[] {
  const present = listenersOf(target, event);
  if (present.length < PILE) return [];
  const known = additions.get(target)?.get(event)?.openings;
  const taken = new Map<object, number>();
  const piles = new Map<string, Pile>();
  const unknown: object[] = [];
  for (const listener of present.toReversed()) {
    taken.set(listener, (taken.get(listener) ?? 0) + 1);
    const opening = known?.get(listener)?.at(-taken.get(listener)!);
    if (!opening) unknown.push(listener);
    if (!opening?.lists.includes(list) || opening.test?.isExempt) continue;
    const way = wayOf(opening);
    const key = way.join();
    if (key && !piles.get(key)?.listeners.push(listener))
      piles.set(key, { opening, listeners: [listener], isDirect: way.length === 1 });
  }
  // The first few on a stream have no site, and count for a line whose listeners have the same code.
  for (const listener of isStream(target) ? unknown : []) {
    const isAlike = ({ listeners, isDirect }: Pile) =>
      isDirect && codeOf(listeners[0]) === codeOf(listener);
    [...piles.values()].find(isAlike)?.listeners.push(listener);
  }
  return [...piles.values()];
}

/** That of the function itself, which `once` has wrapped. A bound function shows only its name. */
function codeOf(raw: object): string {
  const listener = ((raw as { listener?: unknown }).listener ?? raw) as () => void;
  return listener.name + Function.prototype.toString.call(listener);
}

/** Stands for the piles of `event` on a target, which it must not keep alive, not even through a site. */
function pilesOf(weak: WeakRef<object>, event: unknown): Group {
  const livesIn = (list: WatchList): Watched[] => {
    const target = weak.deref();
    const piles = target
      ? byLine(target, event, list).filter(({ listeners }) => listeners.length >= PILE)
      : [];
    return piles.map((pile) => ({
      name: "listeners",
      opening: pile.opening,
      what: `pile up: one line has left ${pile.listeners.length} for "${String(event)}" on \`${nameOf(target)}\``,
      isExempt: isOwnListener,
      isOpen: () => true,
      isOver: () => false,
      mayBeGarbage: true,
    }));
  };
  return { livesIn, isOver: () => !weak.deref() };
}

export function listeners(): () => void {
  const patches = new Patches();
  const hook: Hook = (target, args, proceed) => {
    const result = proceed(args);
    const [event, listener] = args;
    const isName = typeof event === "string" || typeof event === "symbol";
    if (running.size && isName && isObject(target) && isObject(listener))
      note(target, event, listener);
    return result;
  };
  patches.add(events.prototype, "on", hook, "addListener");
  patches.add(events.prototype, "prependListener", hook);
  // The global `EventTarget` may be jsdom's.
  patches.add(
    holderOf(threads.MessagePort.prototype, "addEventListener")!,
    "addEventListener",
    hook,
  );
  return () => patches.restore();
}
