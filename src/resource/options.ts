import { badArgument, expectOptions } from "../errors/arguments.js";
import {
  dropReturnedPromise,
  noDestructor,
  noSuchMember,
  noSuchMethod,
} from "../errors/resources.js";
import type { Rules, Storage } from "../core/cell.js";
import { isDisposable } from "../core/destructor.js";
import type { ownershipBrand } from "../core/handle.js";
import { isObject, tagOf } from "../core/objects/properties.js";
import { nameOf } from "../core/objects/shapes.js";
import type { Callable, Key } from "../view/state.js";
import { isClosedByPlumbing, wasClosedBy } from "./piped.js";

/**
 * The name of one of the methods of `T`.
 *
 * @group Resources
 */
export type MethodName<T> = {
  [K in keyof T & PropertyKey]: NonNullable<T[K]> extends (...args: never[]) => unknown ? K : never;
}[keyof T & PropertyKey];

/**
 * The options of {@link resource}.
 *
 * @group Resources
 */
export interface ResourceOptions<T> {
  /** The resource's name in messages and reports. By default, its class, or a plain object's first keys. */
  name?: string;
  /**
   * The destructor: a method's name, or a function of the bare value. Calling a named one through
   * the owner's view is the drop. It must not return a promise.
   */
  drop?: MethodName<T> | ((value: T) => unknown);
  /** The async destructor, for `await using` and `dropAsync()`. */
  dropAsync?: MethodName<T> | ((value: T) => unknown);
  /** The methods that end the resource in place of its destructor, as `fn commit(self)` does. */
  consumes?: readonly MethodName<T>[];
  /** The methods that need the mutable borrow, as `&mut self` does. One call at a time is in flight. */
  mutators?: readonly MethodName<T>[];
  /** The methods whose result, or awaited result, is a view that ends with the one it came from. */
  lends?: readonly MethodName<T>[];
  /** The methods whose calls are meant to stay pending until the resource closes, as a read loop is. */
  detached?: readonly MethodName<T>[];
  /**
   * The fields and methods that stay usable after the drop, such as `readyState`. Listing the
   * destructor allows a second close.
   */
  afterDrop?: readonly (keyof T)[];
  /**
   * What this resource needs alive. On an owner or a reference it holds a shared guard until it
   * drops. A guard it takes over, and releases then.
   */
  borrowsFrom?: { readonly [ownershipBrand]: string };
  /** How `clone()` copies the value, in place of the value's own `clone()`. */
  clone?: (value: T) => T;
}

// An intersection would multiply the names of a class's methods, of which ioredis has a thousand.

/**
 * The options of a resource with a synchronous destructor.
 *
 * @inline
 */
export interface WithDrop<T> extends ResourceOptions<T> {
  drop: MethodName<T> | ((value: T) => unknown);
}

/**
 * The options of a resource with an async destructor.
 *
 * @inline
 */
export interface WithDropAsync<T> extends ResourceOptions<T> {
  dropAsync: MethodName<T> | ((value: T) => unknown);
}

export type Names = readonly PropertyKey[] | undefined;

/** The rules of a resource, with what its view needs to know of its methods. */
export interface Contract extends Rules {
  readonly dropName: PropertyKey | undefined;
  readonly dropAsyncName: PropertyKey | undefined;
  readonly consuming: Names;
  readonly afterDrop: Names;
  readonly lends: Names;
  readonly detached: Names;
}

const OPTION_TYPES = {
  name: "string",
  drop: "string, symbol or function",
  dropAsync: "string, symbol or function",
  consumes: "object",
  mutators: "object",
  lends: "object",
  detached: "object",
  afterDrop: "object",
  borrowsFrom: "object",
  clone: "function",
};

export const NO_OPTIONS = {};

const LIKELY = `close free release destroy end dispose delete disconnect terminate stop quit shutdown
  finalize rollback abort cancel kill unsubscribe`;

const hasMethod = (value: unknown, key: Key) =>
  typeof (value as Record<Key, unknown> | undefined)?.[key] === "function";

function expectMethod(value: unknown, option: string, key: unknown): Key {
  if (typeof key !== "string" && typeof key !== "symbol")
    badArgument(`options.${option}`, "a list of method names", key);
  if (!hasMethod(value, key)) throw noSuchMethod(option, key, nameOf(value));
  return key;
}

function expectMember(value: unknown, option: string, key: unknown): Key {
  if (typeof key !== "string" && typeof key !== "symbol")
    badArgument(`options.${option}`, "a list of names", key);
  if (!(key in Object(value))) throw noSuchMember(key, nameOf(value));
  return key;
}

function listOf(value: unknown, option: string, names: unknown, expectName = expectMethod): Names {
  if (names === undefined) return undefined;
  if (!Array.isArray(names)) badArgument(`options.${option}`, "an array", names);
  return Array.from(names, (key) => expectName(value, option, key));
}

type Destructor = ((value: unknown) => unknown) | undefined;

function destructorFor(value: unknown, option: string, given: unknown): Destructor {
  if (given === undefined || typeof given === "function") return given as Destructor;
  const key = expectMethod(value, option, given);
  return (current) =>
    wasClosedBy(current, key) ? undefined : (current as Record<Key, Callable>)[key]();
}

/** The scope would go on before a `drop` that returns a promise has finished. */
const synchronous = (drop: Destructor, name: string): Destructor =>
  drop &&
  ((value) => {
    const result = drop(value);
    if (isObject(result) && tagOf(result) === "Promise") throw dropReturnedPromise(name);
  });

const nameIn = (option: unknown) => (typeof option === "function" ? undefined : (option as Key));

/** Checks `options` against `value`, and gives the rules that they make. */
export function contractOf<T>(value: T, options: ResourceOptions<T>, storage: Storage): Contract {
  if (options !== NO_OPTIONS) expectOptions(options, OPTION_TYPES);
  const { name = nameOf(value), drop, dropAsync } = options;
  if (drop === undefined && dropAsync === undefined && !isDisposable(value)) {
    const likely = LIKELY.split(/\s+/).filter((key) => hasMethod(value, key));
    throw noDestructor(name, likely);
  }
  return {
    name,
    drop: synchronous(destructorFor(value, "drop", drop), name),
    dropAsync: destructorFor(value, "dropAsync", dropAsync),
    clone: options.clone,
    mutators: listOf(value, "mutators", options.mutators),
    storage,
    isClosed: isClosedByPlumbing,
    dropName: nameIn(drop),
    dropAsyncName: nameIn(dropAsync),
    afterDrop: listOf(value, "afterDrop", options.afterDrop, expectMember),
    consuming: listOf(value, "consumes", options.consumes),
    lends: listOf(value, "lends", options.lends),
    detached: listOf(value, "detached", options.detached),
  };
}
