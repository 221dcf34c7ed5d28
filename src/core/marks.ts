// Which resources have an owner.
import { alreadyOwned } from "../errors/messages.js";
import { isObject } from "./objects/properties.js";

/** Lets a subclass put its private fields on any object. */
const Given = function (object: object) {
  return object;
} as unknown as new (object: object) => object;

/** The owned objects that can take no field. */
const unmarkable = new WeakSet<object>();

/** Marks the resources that have an owner. Nothing can see the field, and a `WeakSet` is far slower. */
export class Mark extends Given {
  #owned = true;

  static has(value: object): boolean {
    return #owned in value ? value.#owned : unmarkable.has(value);
  }

  static delete(value: object): void {
    if (#owned in value) value.#owned = false;
    else unmarkable.delete(value);
  }

  static add(value: object): void {
    if (#owned in value) value.#owned = true;
    // A bundler would take an unused `new` for pure, and leave it out.
    else if (!Object.isExtensible(value) || value === globalThis || !(#owned in new Mark(value)))
      unmarkable.add(value);
  }
}

/** Refuses a second owner for a resource: both would run its destructor. */
export function expectUnowned(value: unknown, name: string): void {
  if (isObject(value) && Mark.has(value)) throw alreadyOwned(name);
}
