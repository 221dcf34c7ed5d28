// The methods of a disposable that is no handle.
import type { Invocation } from "./invocation.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { CLOSING, DISPOSING, LISTENING } from "../syntax/names.js";
import { isLazy, isPromise } from "../types/kinds.js";

/** Does what the method `name` does to `receiver`. Says whether the result still needs it. */
export function callOnDisposable(
  frame: Frame,
  { node, signature }: Invocation,
  receiver: Value,
  name: string | undefined,
): boolean {
  const { types } = frame;
  const result = signature?.result ?? types.none;
  const byNode = signature?.declaration.getSourceFile().fileName.includes("/@types/node/");

  if (
    name &&
    (DISPOSING.includes(name) || /^dispose(Async)?$/.test(name) || (byNode && name === "close"))
  ) {
    frame.access(receiver, "dispose", node);
    return false;
  }
  // Another library's `close` may leave its object fit for use, as when it can be opened again.
  if (name === undefined || CLOSING.test(name)) {
    frame.escape(receiver);
    return false;
  }
  if (/^(is|has)[A-Z]|^(toString|toJSON|off|remove\w+)$/.test(name)) return false;
  frame.access(receiver, "read", node);
  if (LISTENING.has(name) && !isPromise(types, result)) {
    frame.escape(receiver);
  } else if (types.awaited(result) === receiver.type) {
    // A method that returns its object gives it another name.
    if (node.parent.type !== "ExpressionStatement" && !isPromise(types, result))
      frame.escape(receiver);
  } else if (isLazy(types, result)) {
    // A stream may close its source when it ends.
    frame.escape(receiver);
  } else if (!types.disposal(types.awaited(result))) {
    frame.owe(receiver);
  }
  return isPromise(types, result) || isLazy(types, result);
}
