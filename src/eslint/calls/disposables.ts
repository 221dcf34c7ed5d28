// The methods of a disposable, or of another library's resource, that is no handle.
import type { Invocation } from "./invocation.js";
import { consumes } from "../graph/flow.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { isClosingFunction } from "../syntax/closes.js";
import { callWith, isCallee, isTested, nameOf, withWrappers, type Node } from "../syntax/estree.js";
import {
  ASKING,
  CLOSING,
  DISPOSING,
  INSPECTING,
  LISTENING,
  PIPING,
  REOPENING,
} from "../syntax/names.js";
import { mayEndItsObject, onlyUses } from "../types/bodies.js";
import { canStandForWhole, closersOf, isLazy, isPromise } from "../types/kinds.js";
import { CALLING } from "../types/resources.js";
import { Signature } from "../types/signature.js";

const isByNode = (signature: Signature | undefined) =>
  signature?.declaration.getSourceFile().fileName.includes("/@types/node/");

/** Does what the method `name` does to `receiver`. Says whether the result still needs it. */
export function callOnDisposable(
  frame: Frame,
  { node, signature }: Invocation,
  receiver: Value,
  name: string | undefined,
): boolean {
  const { types } = frame;
  const result = signature?.result ?? types.none;

  const closers = receiver.place?.closers ?? closersOf(types, receiver.type);
  if (
    name &&
    (closers?.includes(name) ||
      DISPOSING.includes(name) ||
      /^dispose(Async)?$/.test(name) ||
      (isByNode(signature) && name === "close"))
  ) {
    frame.access(receiver, "dispose", node);
    return false;
  }
  // Another library's `close` may leave its object fit for use, as when it can be opened again.
  const reopens =
    !!closers && REOPENING.test(name ?? "") && frame.flow.mentions(receiver.place!).some(consumes);
  if (reopens) frame.paths.emit({ kind: "test", place: receiver.place! }, node);
  if (reopens || name === undefined || CLOSING.test(name) || PIPING.test(name)) {
    frame.escape(receiver);
    return false;
  }
  if (ASKING.test(name)) return false;
  if (needsOpen(frame, receiver, name)) frame.access(receiver, "read", node);
  if (
    (LISTENING.has(name) && !isPromise(types, result)) ||
    (signature && mayEndItsObject(types, signature.declaration))
  ) {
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
  return needsOpen(frame, receiver, name) && (isPromise(types, result) || isLazy(types, result));
}

/** Whether the method `name` is sure to need its object open. A stream is read on after its `end()`. */
function needsOpen({ types }: Frame, { place, type }: Value, name: string): boolean {
  if (!place?.closers) return true;
  if (LISTENING.has(name)) return false;
  if (!place.isInferred) return true;
  return isLazy(types, type) || place.closers.includes("end")
    ? /^(write|send|query|exec)/.test(name)
    : !/^(get|to|wait)[A-Z]/.test(name);
}

/** A release function that is called, a timer that is cleared or a descriptor that is closed. Says whether `call` was that. */
export function closesByFunction(
  frame: Frame,
  { node, args: [first] }: Invocation,
  callee: Value | undefined,
): boolean {
  const closed = callee?.place?.closers?.includes(CALLING)
    ? callee
    : first?.place?.closers?.includes(nameOf(node.callee)) &&
      (node.callee.type === "Identifier" || isClosingFunction(nameOf(node.callee))) &&
      first;
  if (closed) frame.access(closed, "dispose", node);
  return !!closed;
}

/** Whether the function that `call` calls is sure only to use its argument at `index`. */
export function isOnlyLent(frame: Frame, { node, signature }: Invocation, index: number): boolean {
  const { types } = frame;
  if (INSPECTING.test(types.syntax(node.callee).getText())) return true;
  // Node's synchronous functions keep no descriptor.
  if (isByNode(signature) && nameOf(node.callee).endsWith("Sync")) return true;
  return !!signature && onlyUses(types, signature.declaration, index);
}

/** Whether what the code does with the member at `node` may end the disposable that it is a part of. */
export function handsOnPart(frame: Frame, node: Node): boolean {
  const { types } = frame;
  let end = withWrappers(node);
  while (end.parent?.type === "MemberExpression" && end.parent.object === end)
    end = withWrappers(end.parent);
  if (isCallee(end))
    return (
      CLOSING.test(nameOf(end)) ||
      PIPING.test(nameOf(end)) ||
      LISTENING.has(nameOf(end)) ||
      !nameOf(end) ||
      nameOf(end) === "bind"
    );
  const { parent } = end;
  if (
    parent?.type === "VariableDeclarator" &&
    parent.id.type === "Identifier" &&
    !parent.parent.kind.endsWith("using")
  )
    return (
      canStandForWhole(types, types.at(end)) &&
      frame.variables
        .readsOf(parent.id)
        .some((use) => use.parent?.type === "VariableDeclarator" || handsOnPart(frame, use))
    );
  const call = callWith(end);
  if (
    call &&
    isOnlyLent(
      frame,
      { node: call, args: [], signature: Signature.of(types, types.syntax(call)) },
      call.arguments.indexOf(end as never),
    )
  )
    return false;
  return !isTested(end) && canStandForWhole(types, types.at(end));
}
