// The listeners of a DOM environment. It has no way to list them, so a list is kept here.
import { isObject } from "../../core/objects/properties.js";
import { holderOf, type Hook, type Patches } from "../watch/patches.js";

interface Entry {
  readonly listener: WeakRef<object>;
  readonly capture: boolean;
  readonly signal: WeakRef<AbortSignal> | undefined;
  /** Added beside a listener that is to run once, to hear when that is over. */
  readonly witness: (() => void) | undefined;
}

const entries = new WeakMap<object, Map<unknown, Set<Entry>>>();

function entriesOf(target: object, event: unknown): Entry[] {
  const found = entries.get(target)?.get(event) ?? new Set();
  for (const entry of found) if (entry.signal?.deref()?.aborted) found.delete(entry);
  if (!found.size) entries.get(target)?.delete(event);
  return [...found];
}

/** Missing if `target` is no DOM's. */
export function domListenersOf(target: object, event: unknown): object[] | undefined {
  if (!entries.has(target)) return undefined;
  // An element that is out of its document counts as garbage, though a DOM's caches may keep it.
  if ((target as { isConnected?: boolean }).isConnected === false) return [];
  return entriesOf(target, event).flatMap(({ listener }) => listener.deref() ?? []);
}

const optionsIn = (given: unknown) => (isObject(given) ? given : { capture: given }) as Options;

interface Options {
  readonly capture?: unknown;
  readonly once?: unknown;
  readonly signal?: AbortSignal;
}

function entryFor(target: object, [event, listener, options]: unknown[]): Entry | undefined {
  const capture = !!optionsIn(options).capture;
  return entriesOf(target, event).find(
    (entry) => entry.capture === capture && entry.listener.deref() === listener,
  );
}

/** This stands apart, so that a witness holds nothing of the call that has added it. */
const witnessFor = (siblings: Set<Entry>) =>
  function witness() {
    for (const entry of siblings) if (entry.witness === witness) siblings.delete(entry);
  };

const add: Hook = (self, args, proceed) => {
  const [target, [event, listener, options]] = [self as object, args];
  if (!entries.has(target)) entries.set(target, new Map());
  if (!isObject(listener) || entryFor(target, args)) return proceed(args);
  const { capture, once, signal } = optionsIn(options);
  const siblings = entries.get(target)!.get(event) ?? new Set();
  const witness = once ? witnessFor(siblings) : undefined;
  // It comes first, as the listener may stop the event.
  if (witness) proceed([event, witness, options]);
  const result = proceed(args);
  siblings.add({
    listener: new WeakRef(listener),
    capture: !!capture,
    signal: signal && new WeakRef(signal),
    witness,
  });
  entries.get(target)!.set(event, siblings);
  return result;
};

const remove: Hook = (self, args, proceed) => {
  const entry = entryFor(self as object, args);
  if (entry?.witness) proceed(args.with(1, entry.witness));
  if (entry)
    entries
      .get(self as object)!
      .get(args[0])!
      .delete(entry);
  return proceed(args);
};

interface Window {
  readonly document?: object;
}

let depth = 0;

/**
 * Runs `hook` for the outermost of the calls that pass one listener on. A window may be called as the
 * global object, as itself or with no `this`, and all those are `window`.
 */
const forTargetsOf =
  (window: Window, hook: Hook): Hook =>
  (self, args, proceed) => {
    if (depth) return proceed(args);
    const isWindow = !isObject(self) || (self as Window).document === window.document;
    depth++;
    try {
      return hook(isWindow ? window : self, args, proceed);
    } finally {
      depth--;
    }
  };

/** Gives a function that puts `onAdd` on the global DOM's `addEventListener`, if there is a new DOM. */
export function domHooker(patches: Patches, onAdd: Hook): () => void {
  const seen = new WeakSet<object>();
  const hooks: Record<string, Hook> = {
    addEventListener: (self, args, proceed) =>
      onAdd(self, args, (next) => add(self, next, proceed)),
    removeEventListener: remove,
  };
  return () => {
    const { window } = globalThis as { window?: Window };
    const document = window?.document;
    if (!window || !isObject(document) || seen.has(document)) return;
    seen.add(document);
    // A test may stand in for the few parts of a DOM that it needs.
    if (!("nodeType" in document)) return;
    for (const [key, hook] of Object.entries(hooks)) {
      // A runner gives the window methods of its own, which are bound to those of the prototype.
      const holders = [Object.getPrototypeOf(document) as object, window, globalThis].map((it) =>
        holderOf(it, key),
      );
      for (const holder of holders)
        if (holder) patches.add(holder, key, forTargetsOf(window, hook));
    }
  };
}
