// Node's plumbing ends and destroys the streams that it is given. That is not their drop: a piped
// stream is its owner's until the scope ends.
import type { Key } from "../view/state.js";

/** Each stream that has been piped, with the destructors that have been called through its view. */
const piped = new WeakMap<object, Set<Key>>();

export function notePiped(stream: object): void {
  if (!piped.has(stream)) piped.set(stream, new Set());
}

/** Notes the call of the destructor `key` if `value` has been piped, and says whether it has. */
export const closesPiped = (value: object, key: Key): boolean => !!piped.get(value)?.add(key);

export const wasClosedBy = (value: unknown, key: Key): boolean =>
  !!piped.get(value as object)?.has(key);

export function isClosedByPlumbing(value: unknown): boolean {
  const calls = piped.get(value as object);
  return !!calls && (calls.size > 0 || (value as { destroyed?: unknown }).destroyed === true);
}
