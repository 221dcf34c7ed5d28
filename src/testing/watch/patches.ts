// Hooking methods where they are, and putting them back. A function is replaced once in a process,
// and every watch that wants it joins the list of that one replacement.
import { fieldOf, isObject } from "../../core/objects/properties.js";
import type { Callable, Key } from "../../view/state.js";
import { sayHookFailed } from "../record/hooks.js";
import { weakSet } from "../record/swept.js";

/** Runs in place of a method. `proceed` runs the method itself. */
export type Hook = (
  self: unknown,
  args: unknown[],
  proceed: (args: unknown[]) => unknown,
) => unknown;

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

/** The object that has `key` for its own, of `object` and its prototypes. */
export const holderOf = (object: object, key: Key): object | undefined =>
  chainOf(object).find((link) => Object.hasOwn(link, key));

/** One replaced method. */
interface Patch {
  readonly holder: object;
  /** The names under which it stands, with the property that each had. */
  readonly before: Map<Key, PropertyDescriptor | undefined>;
  readonly hooked: Callable;
  /** It is replaced and never changed, so that a running call keeps its list. */
  hooks: readonly Hook[];
}

/** Under Jest each file has its own copy of this module, and all share Node's. */
const PATCH = Symbol.for("ownership-ts.patch");

function patchAt(holder: object, key: Key): Patch | undefined {
  const method: unknown = Reflect.getOwnPropertyDescriptor(holder, key)?.value;
  const patch = isObject(method) ? (Reflect.get(method, PATCH) as Patch | undefined) : undefined;
  return patch && patch.hooked === method && patch.holder === holder ? patch : undefined;
}

export const isPatched = (holder: object, key: Key): boolean => !!patchAt(holder, key);

/** Runs `hook`. Whatever goes wrong in that, `proceed` runs once, and its outcome is the call's. */
function runHook(hook: Hook, name: Key, ...[self, given, proceed]: Parameters<Hook>): unknown {
  let outcome: { result: unknown } | { error: unknown } | undefined;
  try {
    return hook(self, given, (args) => {
      try {
        outcome = { result: proceed(args) };
        return outcome.result;
      } catch (error) {
        outcome = { error };
        throw error;
      }
    });
  } catch (error) {
    if (outcome && "error" in outcome) throw outcome.error;
    sayHookFailed(`what \`${String(name)}()\` gives`, error);
    return outcome ? outcome.result : proceed(given);
  }
}

/** The trap of every replaced method, and so the outermost frame of ours in a hook's stack. */
export function intercept(this: Trap, _: unknown, self: unknown, given: unknown[]): unknown {
  const { patch, key, current } = this;
  const { hooks } = patch;
  const run = (at: number, args: unknown[]): unknown =>
    at < 0
      ? Reflect.apply(current(), self, args)
      : runHook(hooks[at], key, self, args, (next) => run(at - 1, next));
  return run(hooks.length - 1, given);
}

interface Trap extends ProxyHandler<Callable> {
  readonly patch: Patch;
  readonly key: Key;
  readonly current: () => Callable;
}

function newPatch(holder: object, key: Key): Patch {
  const method = Reflect.get(holder, key) as Callable;
  const isOwn = Object.hasOwn(holder, key);
  // An inherited method is looked up for each call, as a test may replace it.
  const current = () =>
    isOwn ? method : (Reflect.get(Object.getPrototypeOf(holder) as object, key) as Callable);
  const trap: Trap = {
    get patch() {
      return patch;
    },
    key,
    current,
    get: (_, name) => (name === PATCH ? patch : (Reflect.get(method, name) as unknown)),
    apply: intercept,
  };
  const hooked = new Proxy(method, trap);
  const patch: Patch = { holder, before: new Map(), hooked, hooks: [] };
  return patch;
}

/** Puts `patch` under `key`, which stays as enumerable as it was. Says whether the object allows it. */
function install({ holder, before, hooked }: Patch, key: Key): boolean {
  const own = Reflect.getOwnPropertyDescriptor(holder, key);
  const { enumerable } =
    Reflect.getOwnPropertyDescriptor(holderOf(holder, key) ?? holder, key) ?? {};
  const property = own && "value" in own ? {} : { configurable: true, writable: true, enumerable };
  before.set(key, own);
  return Reflect.defineProperty(holder, key, { ...property, value: hooked });
}

/** A patch that something else has wrapped since stays in place, and does nothing. */
function uninstall(holder: object, key: Key): void {
  const patch = patchAt(holder, key);
  if (!patch || patch.hooks.length) return;
  const before = patch.before.get(key);
  const isRestored = before
    ? Reflect.defineProperty(holder, key, before)
    : Reflect.deleteProperty(holder, key);
  if (isRestored) uninstall(holder, key);
}

/** The hooks of one watch. It keeps no object alive that it has hooked. */
export class Patches {
  readonly #hooks = new WeakMap<Patch, Hook>();
  readonly #patches = weakSet<Patch>();
  isActive = true;

  /**
   * Hooks `key` on `holder` itself, unless that is done. An `alias` of the same function stays the
   * same function. Says whether the object allows it.
   */
  add(holder: object, key: Key, hook: Hook, alias?: Key): boolean {
    let patch = patchAt(holder, key);
    if (!patch) {
      const hasAlias = alias !== undefined && fieldOf(holder, alias) === fieldOf(holder, key);
      patch = newPatch(holder, key);
      if (!install(patch, key)) return false;
      if (hasAlias) install(patch, alias);
    }
    if (this.#hooks.has(patch)) return true;
    patch.hooks = [...patch.hooks, hook];
    this.#hooks.set(patch, hook);
    this.#patches.add(new WeakRef(patch));
    return true;
  }

  restore(): void {
    this.isActive = false;
    for (const weak of this.#patches) {
      const patch = weak.deref();
      if (!patch) continue;
      patch.hooks = patch.hooks.toSpliced(patch.hooks.indexOf(this.#hooks.get(patch)!), 1);
      for (const key of patch.before.keys()) uninstall(patch.holder, key);
    }
    this.#patches.clear();
  }
}
