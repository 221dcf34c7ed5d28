import { noteSecondLock } from "./aliases.js";
import type { Invocation } from "./invocation.js";
import { consume, passToLibrary } from "./library.js";
import type { Frame } from "../graph/frame.js";
import { contractOf, type Value } from "../graph/value.js";
import {
  CONSUMING,
  DISPOSING,
  GUARDING,
  INDEXING,
  REMOVING,
  TAKING,
  WRITING,
} from "../syntax/names.js";
import { isBare, isOwnerType, isPromise } from "../types/kinds.js";
import { isObject, type Destructor, type HandleType } from "../types/types.js";

/** The destructor that `owner` is known to have. */
export function destructorOf(frame: Frame, owner: Value): Destructor | undefined {
  if (frame.handleOf(owner)?.role !== "owner" || owner.owes === "guard" || owner.owes === "close")
    return undefined;
  return (
    contractOf(owner)?.destructor ??
    owner.owes ??
    owner.place?.destructor ??
    frame.types.destructor(owner.type)
  );
}

/** A method of an owner or a reference. */
export function callOnHandle(
  frame: Frame,
  call: Invocation,
  receiver: Value,
  handle: HandleType,
  name: string | undefined,
): Value | undefined {
  const { types } = frame;
  const { node, args, signature } = call;
  const outcome = signature && { node, type: signature.result };
  const isOwner = handle.role === "owner";

  // A computed method and `tryUnwrap()` may or may not end the handle.
  if (name === undefined || name === "tryUnwrap") {
    if (name === undefined) frame.escape(receiver);
    else frame.useAndEscape(receiver);
    return outcome;
  }
  if (name === "release" || DISPOSING.includes(name)) {
    if (!handle.copy) frame.access(receiver, isOwner ? "dispose" : "release", node);
    return outcome;
  }
  if (isOwner && CONSUMING.has(name)) return end(frame, call, receiver, name);
  frame.owe(receiver);

  const guard = GUARDING.exec(name)?.groups;
  if (guard?.how || guard?.lends) return takeGuard(frame, call, receiver, guard);

  const writes =
    WRITING.has(name) ||
    (name === "replace" && !types.has(receiver.type, "chars")) ||
    (name === "unchecked" && handle.role !== "shared" && !handle.immutable);
  const lends = !!outcome && !TAKING.has(name) && isBorrow(frame, outcome, name);
  if (handle.counted) frame.access(receiver, "check", node);
  else if (writes) frame.access(receiver, lends ? "mutably borrow" : "mutate", node);
  else frame.access(receiver, lends ? "borrow" : "read", node);
  if (receiver.place && REMOVING.has(name)) receiver.place.emptied = true;

  // A callback runs while the method holds its receiver.
  const callback = args.find((arg) => arg?.effects?.length);
  if (callback && outcome && !lends) {
    const held = frame.derive(node, outcome.type, [receiver], writes ? "mutable" : "shared");
    frame.replay(callback);
    frame.access(held, "check");
  }
  passToLibrary(frame, call, writes ? receiver : undefined);
  if (!outcome) return undefined;
  if (name === "clone" && handle.lock) noteSecondLock(frame, node);
  if (name === "clone") return successor(frame, outcome, receiver);
  if (!lends) {
    const gives = writes && name !== "unchecked" && types.handle(outcome.type)?.role === "owner";
    return { ...outcome, owes: gives ? types.destructor(outcome.type) : undefined };
  }
  const borrow = frame.derive(node, outcome.type, [receiver], writes ? "mutable" : "shared");
  if (INDEXING.has(name)) borrow.place!.lender = receiver.place;
  return { ...borrow, view: INDEXING.has(name) };
}

/** The owner that a move or a clone of `owner` gives. */
const successor = (frame: Frame, result: Value, owner: Value): Value => ({
  ...result,
  owes: destructorOf(frame, owner),
  contract: contractOf(owner),
});

function end(frame: Frame, call: Invocation, owner: Value, name: string): Value | undefined {
  const { node, signature } = call;
  const destructor = destructorOf(frame, owner);
  if (name === "drop" && destructor === "async") frame.fault("sync drop", node, owner);
  if (name === "intoFields" && destructor) frame.fault("partial move", node, owner);
  consume(frame, owner, name.startsWith("drop") ? "drop" : "move", call);
  passToLibrary(frame, call);
  const result = signature && { node, type: signature.result };
  return result && name === "move" ? successor(frame, result, owner) : result;
}

/** `borrow`, `lock`, `read` or `write`, in their outcome, `try` and `with` forms. */
function takeGuard(
  frame: Frame,
  { node, args, signature }: Invocation,
  receiver: Value,
  { tries, lends, mut }: Record<string, string | undefined>,
): Value | undefined {
  // A lock waits where a borrow refuses. A `try` form refuses nothing, and may have borrowed nothing.
  const free = !!tries || frame.handleOf(receiver)!.lock;
  frame.access(receiver, free ? "check" : mut ? "mutably borrow" : "borrow", node);
  if (!signature) return undefined;
  const type = signature.result;
  const mode = free ? "view" : mut ? "mutable" : "shared";
  const borrow = frame.derive(node, type, [receiver], mode, !free && !lends);
  if (!lends) return { ...borrow, owes: "guard", settles: "borrowed" };
  if (args[0]) frame.replay(args[0]);
  frame.access(borrow, "check");
  return isPromise(frame.types, type) ? borrow : { node, type };
}

function isBorrow({ types }: Frame, { type }: Value, name: string): boolean {
  // An element that is itself a reference answers to its own loan.
  if (!INDEXING.has(name)) return types.has(type, "next") || types.holdsReference(type);
  if (isOwnerType(types, type)) return true;
  return isObject(type) && !isBare(types, type) && !types.holdsReference(type);
}
