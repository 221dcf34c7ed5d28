// Hearing what a callback is given, which means to pass another function in its place.
import { isObject } from "../../core/objects/properties.js";
import type { Callable, Key } from "../../view/state.js";
import { guarded } from "../record/hooks.js";

/** `fn`, with all its properties. `prepare` sees the arguments of each call first, and may change them. */
export const beforeCall = (fn: Callable, prepare: (args: unknown[]) => void): Callable =>
  new Proxy(fn, {
    // An emitter takes a function with this field for the one in it.
    get: (_, key) => (key === "listener" ? fn : (Reflect.get(fn, key) as unknown)),
    apply(target, self, args: unknown[]) {
      guarded("what a callback is given", prepare)(args);
      return Reflect.apply(target, self, args);
    },
  });

/** Lets `off` find `fn`, where a method has given its `standIn` to the `once` of `emitter`. */
export function keepRemovable(emitter: unknown, standIn: Callable, fn: Callable): void {
  const events: unknown =
    isObject(emitter) && Reflect.getOwnPropertyDescriptor(emitter, "_events")?.value;
  if (!isObject(events)) return;
  for (const event of Reflect.ownKeys(events)) {
    const listeners = (events as Record<Key, { listener?: unknown } | undefined>)[event];
    for (const each of [listeners].flat()) if (each?.listener === standIn) each.listener = fn;
  }
}
