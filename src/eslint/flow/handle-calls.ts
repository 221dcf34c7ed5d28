import type { Frame, Value } from "./frame.js";
import { moveIn } from "./members.js";
import { CONSUMING, INDEXING, MUTATING, TAKING, WRITING } from "./methods.js";
import type { Call } from "./syntax.js";
import { isObject, isOpen, type HandleType, type Signature } from "./types.js";

/** A call, with what is known of its parts. */
export interface Invocation {
  readonly node: Call;
  readonly signature: Signature | undefined;
  readonly args: readonly (Value | undefined)[];
}

/** The declared type of the parameter that takes each argument. */
export function parameterTypes({ node, signature, args }: Invocation) {
  const parameters = signature?.parameters ?? [];
  const last = parameters.at(-1);
  const spread = node.arguments.findIndex(({ type }) => type === "SpreadElement");
  return args.map((_, at) => {
    if (spread >= 0 && at >= spread) return undefined;
    return (parameters.at(at) ?? (last?.rest ? last : undefined))?.type;
  });
}

/** Passes the arguments of one of the library's own functions. A `T` is stored; all else is read. */
export function passToLibrary(frame: Frame, call: Invocation): void {
  const types = parameterTypes(call);
  call.args.forEach((arg, at) => {
    if (!arg) return;
    if (types[at]?.isTypeParameter()) return moveIn(frame, arg);
    if (!frame.handleOf(arg)) return frame.escape(arg, true);
    const access = frame.handleOf(arg)!.counted ? "check" : "read";
    frame.access(arg, call.signature?.ours === "append" ? "mutably borrow" : access);
    frame.discard(arg);
  });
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
  const plain = signature && { node, type: signature.result };
  const destructor =
    handle.role === "owner" && receiver.owes !== "guard"
      ? (receiver.owes ?? receiver.place?.destructor ?? types.destructor(receiver.type))
      : undefined;

  // `[Symbol.dispose]()` and `tryUnwrap()` may or may not end the handle.
  if (name === undefined || name === "tryUnwrap") {
    frame.escape(receiver, name !== undefined);
    return plain;
  }
  if (name === "release") {
    frame.access(receiver, "release", node);
    return plain;
  }
  if (handle.role === "owner" && CONSUMING.has(name)) {
    frame.access(receiver, handle.copy ? "read" : name.startsWith("drop") ? "drop" : "move", node);
    passToLibrary(frame, call);
    return plain && { ...plain, owes: name === "move" ? destructor : undefined };
  }
  frame.discard(receiver);

  const guard = /^(?:(try)B|b)orrow(Mut)?$|^(with)(Mut)?$/.exec(name);
  if (guard) {
    const [, tries, , lends] = guard;
    const mutable = name.endsWith("Mut");
    // A `try` form refuses nothing, and may have borrowed nothing.
    frame.access(receiver, tries ? "check" : mutable ? "mutably borrow" : "borrow", node);
    if (!plain) return undefined;
    const mode = tries ? "view" : mutable ? "mutable" : "shared";
    const borrow = frame.derive(node, plain.type, [receiver], mode, !tries && !lends);
    if (!lends) return { ...borrow, owes: "guard" };
    if (args[0]) frame.replay(args[0]);
    frame.access(borrow, "check");
    return types.has(plain.type, "then") ? borrow : plain;
  }

  const writes =
    WRITING.has(name) ||
    (name === "replace" && !types.has(receiver.type, "chars")) ||
    (name === "unchecked" && handle.role !== "shared");
  const lends = !!plain && !TAKING.has(name) && isBorrow(frame, plain, name);
  if (handle.counted) frame.access(receiver, "check", node);
  else if (writes) frame.access(receiver, lends ? "mutably borrow" : "mutate", node);
  else frame.access(receiver, lends ? "borrow" : "read", node);

  // A callback runs while the method holds its receiver.
  const callback = args.find((arg) => arg?.effects?.length);
  if (callback && plain && !lends) {
    const held = frame.derive(node, plain.type, [receiver], writes ? "mutable" : "shared");
    frame.replay(callback);
    frame.access(held, "check");
  }
  passToLibrary(frame, call);
  if (!lends) return plain && { ...plain, owes: name === "clone" ? destructor : undefined };
  const borrow = frame.derive(node, plain.type, [receiver], writes ? "mutable" : "shared");
  return { ...borrow, view: INDEXING.has(name) };
}

function isBorrow({ types }: Frame, { type }: Value, name: string): boolean {
  // An element that is itself a reference answers to its own loan.
  if (INDEXING.has(name)) return isObject(type) && !types.holdsReference(type);
  return types.has(type, "next") || types.holdsReference(type);
}

/** A method of an object that is seen through a view. */
export function callOnView(
  frame: Frame,
  call: Invocation,
  receiver: Value,
  name: string | undefined,
): Value | undefined {
  const { node, args, signature } = call;
  const writes = frame.types.isContainer(receiver.type) && MUTATING.test(name ?? "");
  frame.access(receiver, writes ? "mutate" : "read", node);
  for (const arg of args) {
    if (arg && writes && name !== "delete") moveIn(frame, arg);
    else if (arg) frame.escape(arg, false);
  }
  frame.paths.mayThrow(node);
  if (!signature || isOpen(signature.result)) return undefined;
  const type = signature.result;
  return frame.types.has(type, "then") ? frame.derive(node, type, [receiver]) : { node, type };
}
