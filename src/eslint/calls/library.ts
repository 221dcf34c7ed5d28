// The functions and static methods of this library.
import { findSecondOwner } from "./aliases.js";
import { parameterTypes, type Invocation } from "./invocation.js";
import { isNestedOwner, moveIn } from "./members.js";
import { withOrigin } from "./results.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import type { Signature } from "../types/signature.js";

/** Passes the arguments of one of the library's own functions. A `T` is stored; all else is read. */
export function passToLibrary(frame: Frame, call: Invocation, into?: Value): void {
  const types = parameterTypes(call);
  call.args.forEach((arg, at) => {
    if (!arg) return;
    if (types[at]?.isTypeParameter() || types[at]?.aliasSymbol?.name === "Storable")
      return moveIn(frame, arg, into);
    if (!frame.handleOf(arg)) return frame.useAndEscape(arg);
    const access = frame.handleOf(arg)!.counted ? "check" : "read";
    frame.access(arg, call.signature?.ours === "append" ? "mutably borrow" : access);
    frame.owe(arg);
  });
}

/** Ends `owner`, with its destructor or without. */
export function consume(frame: Frame, owner: Value, action: "move" | "drop", call: Invocation) {
  if (isNestedOwner(frame, owner)) frame.fault("move out", call.node, owner);
  else frame.access(owner, frame.handleOf(owner)?.copy ? "read" : action, call.node);
}

/** `own`, `drop`, `format`, a static method, or `add` on a scope. */
export function callLibrary(frame: Frame, call: Invocation, signature: Signature): Value {
  const { types } = frame;
  const { ours: name, result } = signature;
  const { node, args } = call;
  const [first, second] = args;
  const given = frame.handleOf(first);
  const made = types.handle(result);
  const outcome = { node, type: result };

  if (first && name === "drop") {
    consume(frame, first, "drop", call);
  } else if (first && name === "add") {
    frame.useAndEscape(first);
  } else if (first && second && name === "swap") {
    frame.access(first, "mutably borrow", node);
    const held = frame.derive(node, types.none, [first], "mutable");
    frame.access(second, "mutably borrow");
    frame.access(held, "check");
  } else if (first && (name === "immutable" || (name === "from" && made?.counted))) {
    consume(frame, first, "move", call);
    return withOrigin(frame, outcome);
  } else if (first && made && made.role !== "owner" && /^from/.test(name!)) {
    const mutable = made.role === "mutable";
    frame.access(first, mutable ? "mutably borrow" : "borrow", node);
    return frame.derive(node, result, [first], mutable ? "mutable" : "shared");
  } else if (first && name === "fromUtf8" && given?.role === "owner") {
    // The vector lives on if its bytes are refused.
    frame.paths.mayThrow(node);
    frame.access(first, "move", node);
  } else if (name === "own" || name === "new" || name === "resource") {
    if (name !== "resource") findSecondOwner(frame, first);
    return withOrigin(frame, create(frame, call, outcome));
  } else {
    passToLibrary(frame, call);
  }
  return outcome;
}

/** A new owner, which holds a guard on what it `borrowsFrom`. */
function create(frame: Frame, call: Invocation, owner: Value): Value {
  const [value, options] = call.args;
  const lender = options?.parts?.get("borrowsFrom");
  const handle = frame.handleOf(lender);
  if (!lender || !handle || handle.guard) {
    passToLibrary(frame, call);
    return owner;
  }
  if (value) frame.useAndEscape(value);
  frame.access(lender, "borrow");
  return frame.derive(call.node, owner.type, [lender], "shared", true);
}
