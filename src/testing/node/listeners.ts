// Listeners that pile up: three or more with the same code, which one line has left for one event on
// one target.
import events from "node:events";
import threads from "node:worker_threads";
import { isObject } from "../../core/objects/properties.js";
import { nameOf } from "../../core/objects/shapes.js";
import { isNodes, isPlatform } from "../record/authors.js";
import { openingHere, running, whenCheckStarts } from "../record/check.js";
import { guarded } from "../record/hooks.js";
import { framesOf, pathOf, unmappedFramesOf } from "../record/places.js";
import { siteHere, type PlainStack } from "../record/stacks.js";
import type { Group, Opening, Watched, WatchList } from "../record/watched.js";
import { holderOf, intercept, Patches, type Hook } from "../watch/patches.js";
import { domHooker, domListenersOf } from "./dom.js";
import { askerAmong, isAdder, isOwnListener, passesListenerOn } from "./exemptions.js";

const PILE = 3;

/** Enough to get past `once` and a stream's `on`. A deep stack is slow, and most listeners are Node's. */
const FEW_FRAMES = 3;

type EventName = string | symbol;

/** The listeners of one event on one target. It is kept under the target, and keeps none alive. */
class Additions {
  /** Where each function was added, the latest last. */
  readonly openings = new WeakMap<object, Opening[]>();
  count = 0;
  /** The checks that will look at it. */
  lists: WeakSet<WatchList> | undefined;
}

const additions = new WeakMap<object, Map<EventName, Additions>>();

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is given its receiver
const { rawListeners } = { ...events.prototype } as events;

/** A subclass may have its own idea of `listeners`, and has no say here. */
function listenersOf(target: object, event: EventName): object[] {
  const inDom = domListenersOf(target, event);
  if (inDom) return inDom;
  return "_events" in target || !("dispatchEvent" in target)
    ? rawListeners.call(target, event)
    : events.getEventListeners(target as EventTarget, event);
}

const isPowerOfTwo = (count: number) => count >= 1 && Number.isInteger(Math.log2(count));

function additionsTo(target: object, event: EventName): Additions {
  if (!additions.has(target)) additions.set(target, new Map());
  const byEvent = additions.get(target)!;
  if (!byEvent.has(event)) {
    // A target may have an event for each request that it ever served.
    if (isPowerOfTwo(byEvent.size / 64))
      for (const old of byEvent.keys()) if (!listenersOf(target, old).length) byEvent.delete(old);
    byEvent.set(event, new Additions());
  }
  return byEvent.get(event)!;
}

/** Where a listener is being added, as far out as the line that asks for it, unless that is the platform's. */
function siteOfAsker(): PlainStack | undefined {
  const askerAt = (site: PlainStack) => askerAmong(unmappedFramesOf(site), passesListenerOn);
  const near = siteHere(FEW_FRAMES, intercept);
  const site = askerAt(near) ? near : siteHere();
  const asker = askerAt(site);
  return asker && !isPlatform(asker) ? site : undefined;
}

function note(target: object, event: EventName, listener: object): void {
  const site = siteOfAsker();
  if (!site) return;
  const added = additionsTo(target, event);
  const mayBePile = ++added.count >= PILE;
  // A report shows one of a pile with its callers.
  const opening = openingHere([], mayBePile ? siteHere() : site);
  const openings = added.openings.get(listener) ?? [];
  openings.push(opening);
  // The same function may be added and taken off without end.
  if (isPowerOfTwo(openings.length / 8)) {
    const present = listenersOf(target, event).filter((each) => each === listener).length;
    openings.splice(0, openings.length - present);
  }
  added.openings.set(listener, openings);
  if (!mayBePile) return;
  added.lists ??= new WeakSet();
  for (const list of opening.lists) {
    if (!added.lists.has(list)) list.groups.add(pilesOf(new WeakRef(target), event));
    added.lists.add(list);
  }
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

/** That of the function itself, which `once` has wrapped. A bound function shows only its name. */
function codeOf(raw: object): string {
  const { listener, handleEvent } = raw as Record<string, unknown>;
  const fn = [listener, raw, handleEvent].find((each) => typeof each === "function");
  return fn ? String(fn.name) + Function.prototype.toString.call(fn) : "";
}

interface Added {
  readonly listener: object;
  readonly opening: Opening;
}

/** The listeners that `target` has now, and that were added under the check of `list`. */
function addedUnder(list: WatchList, target: object, event: EventName): Added[] {
  const known = additions.get(target)?.get(event)?.openings;
  const taken = new Map<object, number>();
  return listenersOf(target, event)
    .toReversed()
    .flatMap((listener) => {
      taken.set(listener, (taken.get(listener) ?? 0) + 1);
      const opening = known?.get(listener)?.at(-taken.get(listener)!);
      return opening?.lists.includes(list) && !opening.test?.isExempt ? { listener, opening } : [];
    });
}

/** The groups of three or more that have the same key. */
function pilesBy(keyOf: (added: Added) => string, all: Added[]): Added[][] {
  const groups = new Map<string, Added[]>();
  for (const added of all) {
    const key = keyOf(added);
    if (!groups.get(key)?.push(added)) groups.set(key, [added]);
  }
  return [...groups.values()].filter(({ length }) => length >= PILE);
}

/** Stands for the piles of `event` on a target, which it must not keep alive. */
function pilesOf(weak: WeakRef<object>, event: EventName): Group {
  const livesIn = (list: WatchList): Watched[] => {
    const target = weak.deref();
    if (!target) return [];
    const piles = pilesBy(({ listener }) => codeOf(listener), addedUnder(list, target, event))
      .flatMap((alike) => pilesBy(({ opening }) => wayOf(opening).join(), alike))
      .map((pile) => pile.map(({ opening }) => opening));
    const type = target === Reflect.get(globalThis, "window") ? "Window" : nameOf(target);
    const where = `"${String(event)}" on \`${type}\``;
    return piles.map((pile) => ({
      name: "listeners",
      // The first two have only a short stack.
      opening: pile.reduce((a, b) => (b.site.unmapped.length > a.site.unmapped.length ? b : a)),
      what: `pile up: one line has left ${pile.length} for ${where}: take each off when its work is done`,
      isExempt: isOwnListener,
      isOpen: () => true,
      isOver: () => false,
      mayBeGarbage: true,
    }));
  };
  return { livesIn, isOver: () => !weak.deref() };
}

const hook: Hook = (target, args, proceed) => {
  const result = proceed(args);
  const [event, listener] = args;
  const isName = typeof event === "string" || typeof event === "symbol";
  if (running.size && isName && isObject(target) && isObject(listener))
    note(target, event, listener);
  return result;
};

export function listeners(name: string): () => void {
  const patches = new Patches();
  patches.add(events.prototype, "on", hook, "addListener");
  patches.add(events.prototype, "prependListener", hook);
  // The global `EventTarget` may be a DOM's.
  const nodes = holderOf(threads.MessagePort.prototype, "addEventListener");
  if (nodes) patches.add(nodes, "addEventListener", hook);
  // A hook of the suite may yet install a DOM.
  const hookDom = guarded(name, domHooker(patches, hook));
  hookDom();
  whenCheckStarts.add(hookDom);
  return () => {
    whenCheckStarts.delete(hookDom);
    patches.restore();
  };
}
