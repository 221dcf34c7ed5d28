// The traps of `Object.keys`, `Object.freeze` and their like. The engine checks a proxy's answers
// against its target, so what is fixed for good on the bare object is copied there.
import type { Action } from "../errors/messages.js";
import type { Key } from "./state.js";

export abstract class Reflection implements ProxyHandler<object> {
  declare bare: Record<Key, unknown>;
  declare proxy: object;
  /** Whether the target has copies of properties that are fixed for good. */
  declare mirrors: boolean;

  abstract get(target: object, key: Key, receiver: unknown): unknown;
  /** Counts a read, or with `action` a write, of `key`. Says whether it was exempt instead. */
  protected abstract use(key?: Key, action?: Action): boolean;
  /** Has `write` put `values`, which is one value or none, under `key`, if the object allows it. */
  protected abstract change(
    key: Key,
    values: unknown[],
    write: (value: unknown) => boolean,
  ): boolean;

  defineProperty(target: object, key: Key, property: PropertyDescriptor): boolean {
    this.use(undefined, "assign into");
    const values = "value" in property ? [property.value as unknown] : [];
    const write = (value: unknown) =>
      Reflect.defineProperty(this.bare, key, values.length ? { ...property, value } : property);
    // Only a new value or a new accessor takes the old value's place.
    const replaces = values.length || property.get !== undefined || property.set !== undefined;
    if (!(replaces ? this.change(key, values, write) : write(undefined))) return false;
    // The engine holds the target to what was asked for, and `get` to the target.
    if (property.configurable === false || Object.hasOwn(target, key))
      mirror(this, target, key, { ...describe(this, target, key), ...property });
    return true;
  }

  deleteProperty(target: object, key: Key): boolean {
    this.use(undefined, "assign into");
    const remove = () => Reflect.deleteProperty(this.bare, key);
    return this.change(key, [], remove) && Reflect.deleteProperty(target, key);
  }

  has(target: object, key: Key): boolean {
    this.use(key);
    return key in this.bare || !Reflect.deleteProperty(target, key);
  }

  ownKeys(target: object): Key[] {
    this.use();
    const keys = Reflect.ownKeys(this.bare);
    if (!Object.isExtensible(target)) {
      for (const key of Reflect.ownKeys(target))
        if (!Object.hasOwn(this.bare, key)) Reflect.deleteProperty(target, key);
    }
    return keys;
  }

  getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    this.use();
    const property = describe(this, target, key);
    if (!property) Reflect.deleteProperty(target, key);
    else if (!property.configurable) return mirror(this, target, key, property);
    return property;
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.bare);
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    this.use(undefined, "mutate");
    return Reflect.setPrototypeOf(this.bare, prototype);
  }

  isExtensible(target: object): boolean {
    if (Object.isExtensible(this.bare)) return true;
    if (Object.isExtensible(target)) {
      this.use();
      for (const key of Reflect.ownKeys(target)) Reflect.deleteProperty(target, key);
      for (const key of Reflect.ownKeys(this.bare))
        mirror(this, target, key, describe(this, target, key)!);
      Object.preventExtensions(Object.setPrototypeOf(target, this.getPrototypeOf()));
    }
    return false;
  }

  preventExtensions(target: object): boolean {
    if (Object.isExtensible(this.bare)) this.use(undefined, "mutate");
    return Reflect.preventExtensions(this.bare) && !this.isExtensible(target);
  }

  /** The value that the engine holds this view to, if there is one. */
  protected fixed(target: object, key: Key): unknown {
    const property = this.mirrors ? Reflect.getOwnPropertyDescriptor(target, key) : undefined;
    return property?.writable === false && !property.configurable ? property.value : undefined;
  }
}

/** A property of the bare object, with what it gives and takes passed through the view. */
function describe(view: Reflection, target: object, key: Key): PropertyDescriptor | undefined {
  const property = Reflect.getOwnPropertyDescriptor(view.bare, key);
  if (!property) return undefined;
  const { proxy } = view;
  if ("value" in property) return { ...property, value: view.get(target, key, proxy) };
  return {
    ...property,
    get: property.get && (() => Reflect.get(proxy, key) as unknown),
    set: property.set && ((value: unknown) => void Reflect.set(proxy, key, value)),
  };
}

/** Copies a property to the target, which the engine checks a proxy's claims of fixedness against. */
function mirror(
  view: Reflection,
  target: object,
  key: Key,
  property: PropertyDescriptor,
): PropertyDescriptor {
  // Every array has a fixed `length`, which says nothing of its value while it is writable.
  view.mirrors ||= property.writable === false;
  Reflect.defineProperty(target, key, property);
  return Reflect.getOwnPropertyDescriptor(target, key)!;
}
