import { alreadyOwned } from "../errors/messages.js";
import { isObject, type Cell, type Rules } from "./cell.js";
import { isOwner } from "./handle.js";
import { hooks } from "./observer.js";
import { ASYNC_DISPOSE, DISPOSE, NODE_ASYNC_DISPOSE, NODE_DISPOSE } from "./symbols.js";

type Method = (this: unknown) => unknown;
type Keyed = Record<symbol, unknown>;

const callable = (found: unknown) => (typeof found === "function" ? (found as Method) : undefined);

/** The value's own `[Symbol.dispose]`. */
export const disposeOf = (value: unknown): Method | undefined =>
  isObject(value)
    ? callable((value as Keyed)[DISPOSE] ?? (value as Keyed)[NODE_DISPOSE])
    : undefined;

/** The value's own `[Symbol.asyncDispose]`. */
export const asyncDisposeOf = (value: unknown): Method | undefined =>
  isObject(value)
    ? callable((value as Keyed)[ASYNC_DISPOSE] ?? (value as Keyed)[NODE_ASYNC_DISPOSE])
    : undefined;

export const isDisposable = (value: unknown): boolean =>
  !!(disposeOf(value) ?? asyncDisposeOf(value));

type Contents = { readonly value: unknown; readonly rules: Partial<Rules> };

/** Whether the value's own methods are its destructors. One that is an owner drops as a nested one. */
export const dropsItself = ({ value, rules }: Contents): boolean =>
  !rules.drop && !rules.dropAsync && !rules.part && !isOwner(value);

/** The destructor for a drop that is `async` or not, ready to call. An async drop can use either. */
export function destructorOf(contents: Contents, async: boolean): (() => unknown) | undefined {
  const { value, rules } = contents;
  if (dropsItself(contents)) {
    const method = (async && asyncDisposeOf(value)) || disposeOf(value);
    return method && (() => method.call(value));
  }

  const given = (async && rules.dropAsync) || rules.drop;
  return given && (() => given(value));
}

export const hasDestructor = (contents: Contents): boolean =>
  dropsItself(contents)
    ? isDisposable(contents.value)
    : !!(contents.rules.drop ?? contents.rules.dropAsync);

/** Lets a subclass put its private fields on any object. */
const Given = function (object: object) {
  return object;
} as unknown as new (object: object) => object;

const fixed = new WeakSet<object>();

/** Marks the resources that have an owner. Nothing can see the field, and a `WeakSet` is far slower. */
class Mark extends Given {
  #owned = true;

  static has(value: object): boolean {
    return #owned in value ? value.#owned : fixed.has(value);
  }

  static set(value: object, owned: boolean): void {
    if (#owned in value) value.#owned = owned;
    else if (!owned) fixed.delete(value);
    // A bundler would take an unused `new` for pure, and leave it out.
    else if (!Object.isExtensible(value) || value === globalThis || !(#owned in new Mark(value)))
      fixed.add(value);
  }
}

/** Refuses a second owner for a resource: both would run its destructor. */
export function expectUnowned(value: unknown, name: string): void {
  if (isObject(value) && Mark.has(value)) throw alreadyOwned(name);
}

export function fill(cell: Cell, value: unknown): void {
  cell.value = value;
  if (isObject(value) && hasDestructor(cell)) Mark.set(value, true);
}

/** Lets the value of `cell` be owned again. */
export function disown({ value, rules }: Cell): void {
  if (isObject(value) && !rules.part) Mark.set(value, false);
}

/** Empties `cell` and returns what it held. */
export function vacate<T>(cell: Cell<T>): T {
  const { value } = cell;
  disown(cell);
  if (hooks.observer) cell.remains = value;
  cell.value = cell.ties = undefined as never;
  return value;
}
