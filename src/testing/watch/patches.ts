// Hooking methods where they are, and putting them back.
import { fieldOf, isObject } from "../../core/objects/properties.js";
import type { Callable, Key } from "../../view/state.js";

/** Runs in place of a method. `proceed` runs the method itself. */
export type Hook = (
  self: unknown,
  args: unknown[],
  proceed: (args: unknown[]) => unknown,
) => unknown;

/** `fn`, with all its properties. `prepare` sees the arguments of each call first, and may change them. */
export const beforeCall = (fn: Callable, prepare: (args: unknown[]) => void): Callable =>
  new Proxy(fn, {
    apply(target, self, args: unknown[]) {
      prepare(args);
      return Reflect.apply(target, self, args);
    },
  });

export const hasMethodNamed = (object: unknown, key: Key): boolean =>
  isObject(object) && typeof fieldOf(object, key) === "function";

/** `object` and its prototypes, without `Object.prototype` of whichever realm. */
export function chainOf(object: object): object[] {
  const chain = [object];
  for (const link of chain) {
    const next = Object.getPrototypeOf(link) as object | null;
    if (next && Object.getPrototypeOf(next)) chain.push(next);
  }
  return chain;
}

interface Patch {
  readonly hooked: Callable;
  readonly before: PropertyDescriptor | undefined;
}

/** Each hook that has been taken off, with the property that it had replaced. */
const retired = new WeakMap<object, Patch>();

/** The hooks of one `watch`. It keeps no object alive that it has hooked. */
export class Patches {
  readonly #byHolder = new WeakMap<object, Map<Key, Patch>>();
  readonly #holders = new Set<WeakRef<object>>();
  isActive = true;

  /** Hooks `key` on `holder` itself, unless that is done. Says whether the object allows it. */
  add(holder: object, key: Key, hook: Hook): boolean {
    const before = Reflect.getOwnPropertyDescriptor(holder, key);
    const method = Reflect.get(holder, key) as Callable;
    const patches = this.#byHolder.get(holder) ?? new Map<Key, Patch>();
    if (patches.get(key)?.hooked === method) return true;
    // An inherited method is looked up for each call, as a test may replace it.
    const current = () =>
      before ? method : (Reflect.get(Object.getPrototypeOf(holder) as object, key) as Callable);
    const hooked = new Proxy(method, {
      apply: (_, self, args: unknown[]) => {
        const proceed = (given: unknown[]) => Reflect.apply(current(), self, given);
        return this.isActive ? hook(self, args, proceed) : proceed(args);
      },
    });
    const property = before && "value" in before ? {} : { configurable: true, writable: true };
    if (!Reflect.defineProperty(holder, key, { ...property, value: hooked })) return false;
    if (!patches.size) this.#holders.add(new WeakRef(holder));
    this.#byHolder.set(holder, patches.set(key, { hooked, before }));
    return true;
  }

  /** A hook that something else has wrapped since stays in place, and does nothing. */
  restore(): void {
    this.isActive = false;
    for (const weak of this.#holders) {
      const holder = weak.deref();
      for (const [key, patch] of (holder && this.#byHolder.get(holder)) ?? []) {
        retired.set(patch.hooked, patch);
        unhook(holder!, key);
      }
    }
    this.#holders.clear();
  }
}

function unhook(holder: object, key: Key): void {
  const patch = retired.get(Reflect.getOwnPropertyDescriptor(holder, key)?.value as object);
  if (!patch) return;
  const isRestored = patch.before
    ? Reflect.defineProperty(holder, key, patch.before)
    : Reflect.deleteProperty(holder, key);
  if (isRestored) unhook(holder, key);
}
