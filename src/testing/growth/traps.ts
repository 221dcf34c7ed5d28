// Catching the line that adds to a holder. For a few more runs it has a proxy for its prototype, which
// sees each new key and each method, and the property that holds it is an accessor.
import events from "node:events";
import { types } from "node:util";
import { isObject } from "../../core/objects/properties.js";
import type { Callable, Key } from "../../view/state.js";
import { objectWithId } from "../heap/inspector.js";
import { asyncHook } from "../record/hooks.js";
import { siteHere, type PlainStack } from "../record/stacks.js";
import { isInterval } from "./census.js";
import type { Holder } from "./holders.js";

interface Catch {
  readonly site: PlainStack;
  /** Whether what it has added is still there. */
  readonly isKept: () => unknown;
}

/** What is caught at a holder, the best first: calls that have added to it, and calls that may have. */
export interface Catches {
  readonly sure: Catch[][];
  readonly likely: Catch[][];
}

/** For the methods that say what they add, whether that is still there. */
const KEEPS: Record<Key, ((holder: never, ...args: never[]) => unknown) | undefined> =
  Object.assign(Object.create(null) as object, {
    set: (map: Map<unknown, unknown>, key: unknown) => types.isMap(map) && map.has(key),
    add: (set: Set<unknown>, item: unknown) => types.isSet(set) && set.has(item),
    addEventListener: (target: EventTarget, event: string, listener: Callable) =>
      events.getEventListeners(target, event).includes(listener),
  });

export class Traps {
  readonly #undo: (() => unknown)[] = [];

  /** Takes every trap away. */
  clear(): void {
    for (const undo of this.#undo.splice(0).reverse()) undo();
  }

  /** Gives what is added to `object`, and the calls of its other methods. */
  #onObject(object: object | undefined): { additions: Catch[]; calls: Catch[] } {
    const [additions, calls]: Catch[][] = [[], []];
    if (!object || types.isProxy(object)) return { additions, calls };
    const prototype = Object.getPrototypeOf(object) as object | null;
    const trap = new Proxy(Object.create(prototype) as object, {
      set(target, key, value, receiver) {
        const isKept = () =>
          Array.isArray(object) ? object.includes(value) : Object.hasOwn(object, key);
        if (receiver === object) additions.push({ site: siteHere(), isKept });
        return Reflect.set(target, key, value, receiver);
      },
      get(target, key, receiver) {
        const method: unknown = Reflect.get(target, key, receiver);
        if (typeof method !== "function") return method;
        const keeps = KEEPS[key];
        calls.push({ site: siteHere(), isKept: () => true });
        if (!keeps) return method;
        return function (this: unknown, ...args: never[]) {
          additions.push({ site: siteHere(), isKept: () => keeps(object as never, ...args) });
          return Reflect.apply(method, this, args) as unknown;
        };
      },
    });
    if (Reflect.setPrototypeOf(object, trap))
      this.#undo.push(() => Reflect.setPrototypeOf(object, prototype));
    return { additions, calls };
  }

  /** Gives the assignments to the properties `keys` of `owner`. */
  #onProperties(owner: object, keys: Key[]): Catch[] {
    const catches: Catch[] = [];
    for (const key of keys) {
      const property = Reflect.getOwnPropertyDescriptor(owner, key);
      if (!property?.writable || !property.configurable) continue;
      const get = (): unknown => property.value;
      const set = (value: unknown) => {
        if (value) catches.push({ site: siteHere(), isKept: () => true });
        property.value = value;
      };
      Reflect.defineProperty(owner, key, { get, set });
      const isIntact = () => Reflect.getOwnPropertyDescriptor(owner, key)?.get === get;
      this.#undo.push(() => isIntact() && Reflect.defineProperty(owner, key, property));
    }
    return catches;
  }

  onHolder({ id, owners: ids, property, isList }: Holder): Catches {
    const itself = this.#onObject(id === undefined ? undefined : objectWithId(id));
    const owners = ids.map(objectWithId);
    const [owner] = owners;
    let assignments: Catch[] = [];
    if (owner && property !== undefined) {
      // A list may be added to at its other end.
      const isEnd = (key: Key) =>
        isList && isObject(Reflect.getOwnPropertyDescriptor(owner, key)?.value);
      assignments = this.#onProperties(
        owner,
        Object.keys(owner).filter((key) => key === property || isEnd(key)),
      );
    }
    const above = owners.map((each) => this.#onObject(each));
    return {
      sure: [itself.additions, assignments],
      likely: [
        ...above.map(({ additions }) => additions),
        itself.calls,
        ...above.map(({ calls }) => calls),
      ],
    };
  }

  /** Gives the intervals that are set. */
  onIntervals(): Catch[] {
    const catches: Catch[] = [];
    const hook = asyncHook({
      init(_id, type, _trigger, timer: object) {
        if (type === "Timeout" && isInterval(timer))
          catches.push({ site: siteHere(), isKept: () => isInterval(timer) });
      },
    });
    hook.enable();
    this.#undo.push(() => hook.disable());
    return catches;
  }
}

function isKept({ isKept: question }: Catch): boolean {
  try {
    return !!question();
  } catch {
    // An object of another kind has a method of the same name.
    return false;
  }
}

/** The sites that have added something for good: list by list, and in each the most frequent first. */
export function commonestSites(lists: Catch[][]): PlainStack[] {
  return lists.flatMap((list) => {
    const bySite = new Map<string, PlainStack[]>();
    for (const { site } of list.filter(isKept)) {
      const key = JSON.stringify(site.unmapped.slice(0, 8));
      if (!bySite.get(key)?.push(site)) bySite.set(key, [site]);
    }
    return [...bySite.values()].sort((a, b) => b.length - a.length).map(([site]) => site);
  });
}
