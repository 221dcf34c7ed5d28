// Which function ends a value.
import type { Rules } from "./cell.js";
import { isOwner } from "./handle.js";
import { isObject } from "./objects/properties.js";
import type { Step } from "./steps.js";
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
  !rules.drop && !rules.dropAsync && !rules.isPart && !isOwner(value);

/** The synchronous destructor, ready to call. */
export function destructorOf(contents: Contents): Step | undefined {
  const { value, rules } = contents;
  if (!dropsItself(contents)) return rules.drop && (() => rules.drop!(value));
  const method = disposeOf(value);
  return method && (() => method.call(value));
}

/** The async destructor, or else the synchronous one. */
export function asyncDestructorOf(contents: Contents): Step | undefined {
  const { value, rules } = contents;
  if (rules.dropAsync) return () => rules.dropAsync!(value);
  const method = dropsItself(contents) && asyncDisposeOf(value);
  return method ? () => method.call(value) : destructorOf(contents);
}

export const hasDestructor = (contents: Contents): boolean =>
  dropsItself(contents)
    ? isDisposable(contents.value)
    : !!(contents.rules.drop ?? contents.rules.dropAsync);

/** False for a value whose only destructor is async. */
export const canDropNow = (contents: Contents): boolean =>
  !!destructorOf(contents) || !hasDestructor(contents);

/** Has `note` told of each object of a class that `await using` binds, which it shows by fetching its destructor. */
export function onAwaitUsing<T extends AsyncDisposable>(
  prototype: T,
  note: (bound: T) => void,
): void {
  const method = asyncDisposeOf(prototype);
  Object.defineProperty(prototype, ASYNC_DISPOSE, {
    get(this: T) {
      note(this);
      return method;
    },
  });
}
