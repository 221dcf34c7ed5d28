// Counting the entries of the live collections. The size of the heap hides them while a collection has
// room to spare, and a snapshot where they are numbers.
import { types } from "node:util";
import { isObject } from "../../core/objects/properties.js";
import { visitObjects } from "../heap/inspector.js";
import { isTimer, type Timer } from "../node/internals.js";

export interface Census {
  /** The entries of all collections, and the bytes of all buffers. */
  readonly total: number;
  /** The collections that are large enough to matter. */
  readonly large: { readonly weak: WeakRef<object>; readonly entries: number }[];
  /** How many intervals are running. Each keeps its callback for ever. */
  readonly intervals: number;
}

const LARGE = 4;

const sizeBy = (type: { prototype: object }, key: string, object: object) =>
  Reflect.get(type.prototype, key, object) as number;

/** Missing if `object` is no array, map or set. A subclass has no say. */
function itemsIn(object: object): number | undefined {
  if (Array.isArray(object)) return object.length;
  if (types.isMap(object)) return sizeBy(Map, "size", object);
  return types.isSet(object) ? sizeBy(Set, "size", object) : undefined;
}

/** The items of an array, a map or a set, or else the keys. */
export const entriesIn = (object: object): number => itemsIn(object) ?? Object.keys(object).length;

export const isInterval = (object: object): object is Timer =>
  isTimer(object) && object._repeat !== null && !object._destroyed;

const ownValue = (object: unknown, key: PropertyKey): unknown =>
  isObject(object) && !types.isProxy(object)
    ? Reflect.getOwnPropertyDescriptor(object, key)?.value
    : undefined;

/** The name of the class whose instances have `prototype`. */
const classNameOf = (prototype: unknown) =>
  ownValue(prototype, Symbol.toStringTag) ?? ownValue(ownValue(prototype, "constructor"), "name");

/** This also makes the buffer, which the engine may have put off, so that a snapshot has it. */
function bytesInMemory(memory: object): number {
  try {
    return (memory as { buffer: ArrayBuffer }).buffer.byteLength;
  } catch {
    // It is the prototype of a subclass.
    return 0;
  }
}

export function takeCensus(): Census {
  const census = { total: 0, large: [] as Census["large"], intervals: 0 };
  const classNames = new Map<unknown, unknown>();
  // Among the objects are the engine's templates for Node's own, and to read a key of one can end the
  // process. So each is told by its prototype.
  visitObjects((object, objectPrototype) => {
    const prototype: unknown = Object.getPrototypeOf(object);
    if (prototype === objectPrototype) return void (census.total += entriesIn(object));
    if (!classNames.has(prototype)) classNames.set(prototype, classNameOf(prototype));
    const [entries = 0, className] = [itemsIn(object), classNames.get(prototype)];
    census.total += entries;
    if (entries >= LARGE) census.large.push({ weak: new WeakRef(object), entries });
    if (types.isArrayBuffer(object)) census.total += sizeBy(ArrayBuffer, "byteLength", object);
    else if (className === "WebAssembly.Memory") census.total += bytesInMemory(object);
    else if (className === "Timeout" && isInterval(object)) census.intervals++;
  });
  return census;
}
