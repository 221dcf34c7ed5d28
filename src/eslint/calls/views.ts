// The methods of what is seen through a view.
import type { Invocation } from "./invocation.js";
import { isNestedOwner, moveIn, outlivesDrop, viewOf } from "./members.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import {
  CLOSING,
  CONSUMING,
  DISPOSING,
  GUARDING,
  MUTATING,
  REMOVING,
  VIEWING,
  WRITING,
} from "../syntax/names.js";
import { isLazy, isPromise } from "../types/kinds.js";
import { isOpen, type Type } from "../types/types.js";

export function callOnView(
  frame: Frame,
  call: Invocation,
  receiver: Value,
  name = "",
): Value | undefined {
  const { types } = frame;
  const { node, args, signature } = call;
  const contract = receiver.whole ? receiver.place?.contract : undefined;
  const isContainer = types.isContainer(receiver.type);
  const isHandle = !!types.handle(receiver.type);
  const stores = isHandle ? WRITING.has(name) : isContainer && MUTATING.test(name);
  const writes = stores || !!contract?.mutators.includes(name);
  const ends = !!contract?.ends.includes(name);

  if (isNestedOwner(frame, receiver) && (CONSUMING.has(name) || DISPOSING.includes(name))) {
    frame.fault("move out", node, receiver);
  } else if (ends) {
    dropThrough(frame, call, receiver, name);
  } else {
    frame.access(
      receiver,
      outlivesDrop(frame, receiver, name) ? "peek" : writes ? "mutate" : "read",
      node,
    );
    // With its options out of sight, this may be the destructor.
    if (receiver.whole && receiver.place && !contract && CLOSING.test(name))
      frame.escape({ node, type: receiver.place.type, place: receiver.place });
  }
  if (receiver.place && REMOVING.has(name)) receiver.place.emptied = true;
  for (const arg of args) {
    if (arg && stores && name !== "delete") moveIn(frame, arg, receiver);
    else if (arg) frame.escape(arg);
  }
  if (!isHandle) frame.paths.mayThrow(node);
  if (!signature || isOpen(signature.result)) return undefined;

  const type = signature.result;
  if (isHandle) return { node, type, owes: takesGuard(name) ? "guard" : undefined };
  if (ends) return { node, type };
  if (isContainer && VIEWING.has(name) && !receiver.place?.contract?.shallow)
    return viewOf(frame, receiver, type, node);
  return resultOf(frame, call, receiver, name, type);
}

function takesGuard(name: string): boolean {
  const guard = GUARDING.exec(name)?.groups;
  return !!guard?.how && !guard.lends;
}

/** A call of the destructor is the owner's drop, which no borrow can do. */
function dropThrough(
  frame: Frame,
  { node, signature }: Invocation,
  view: Value,
  name: string,
): void {
  const isOwner = frame.types.handle(view.place!.type)?.role === "owner";
  if (!isOwner) return frame.fault("move out", node, view);
  const { steps } = frame.flow;
  const before = steps.length;
  frame.access(view, outlivesDrop(frame, view, name) ? "dispose" : "drop", node);
  const byCall = signature && isPromise(frame.types, signature.result) ? "async" : "sync";
  for (const step of steps.slice(before)) if (step.kind === "access") step.byCall = byCall;
}

function resultOf(frame: Frame, { node }: Invocation, view: Value, name: string, type: Type) {
  const { types } = frame;
  const { place, whole } = view;
  const contract = whole ? place?.contract : undefined;
  const lends = !!contract?.lends.includes(name);

  if (!isPromise(types, type)) {
    if (lends) return { node, type, place, view: true };
    const follows = !types.isContainer(view.type) && isLazy(types, type);
    return follows ? frame.derive(node, type, [view]) : { node, type };
  }
  if (contract?.detached.includes(name)) return { node, type };
  // A query builder has a `then`, but starts nothing until that is called.
  const holds = contract?.shallow && type.symbol?.name === "Promise";
  const mode = !holds ? "call" : contract.mutators.includes(name) ? "mutable" : "shared";
  return { ...frame.derive(node, type, [view], mode), settles: lends ? place : undefined };
}
