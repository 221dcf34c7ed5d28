import type { Frame, Value } from "./frame.js";
import {
  callOnHandle,
  callOnView,
  parameterTypes,
  passToLibrary,
  type Invocation,
} from "./handle-calls.js";
import { FORWARDING } from "./methods.js";
import { isNever, isOpen, type Signature } from "./types.js";

/** Any call. `callee` is what is known of the function. */
export function evaluateCall(
  frame: Frame,
  call: Invocation,
  callee: Value | undefined,
): Value | undefined {
  const { of: receiver, name } = callee?.member ?? {};
  const handle = frame.handleOf(receiver);
  if (receiver && handle) return callOnHandle(frame, call, receiver, handle, name);
  if (receiver?.view) return callOnView(frame, call, receiver, name);

  const { node, signature, args } = call;
  const givesHandle = !!signature && !!frame.types.handle(signature.result);
  const takesHandle = args.some((arg) => frame.handleOf(arg));
  if (signature && (givesHandle || takesHandle) && signature.ours) {
    return callLibrary(frame, call, signature);
  }

  if (callee?.effects) frame.replay(callee, node);
  else if (callee && !receiver) frame.access(callee, callee.view ? "read" : "check", node);
  const forwards = receiver && frame.matters(receiver) && FORWARDING.has(name ?? "");
  if (receiver) frame.access(receiver, "check", node);
  const result = callOther(frame, call, forwards ? receiver : undefined);
  if (receiver) frame.forgetFields(receiver);
  frame.paths.mayThrow(node);
  if (signature && isNever(signature.result)) frame.paths.emit({ kind: "stop" }, node);
  return result;
}

/** `own`, `drop`, `format`, a static method, or `add` on a scope. */
function callLibrary(frame: Frame, call: Invocation, { ours: name, result }: Signature): Value {
  const { types } = frame;
  const { node, args } = call;
  const [first, options] = args;
  const given = frame.handleOf(first);
  const made = types.handle(result);
  const plain = { node, type: result };

  if (first && name === "drop") {
    frame.access(first, given?.copy ? "read" : "drop", node);
  } else if (first && name === "add") {
    frame.escape(first, true);
  } else if (first && made && made.role !== "owner" && /^from/.test(name!)) {
    const mutable = made.role === "mutable";
    frame.access(first, mutable ? "mutably borrow" : "borrow", node);
    return frame.derive(node, result, [first], mutable ? "mutable" : "shared");
  } else if (first && name === "fromUtf8" && given?.role === "owner") {
    // The vector lives on if its bytes are refused.
    frame.paths.mayThrow(node);
    frame.access(first, "move", node);
  } else {
    passToLibrary(frame, call);
    const has = (option: string) => options?.parts?.has(option);
    const option = has("drop") ? "sync" : has("dropAsync") ? "async" : undefined;
    if (name === "own" || name === "new" || name === "resource")
      return { ...plain, owes: option ?? types.destructor(result) };
  }
  return plain;
}

/** A function whose body is not followed: only its signature speaks. */
function callOther(frame: Frame, call: Invocation, receiver: Value | undefined): Value | undefined {
  const { types } = frame;
  const { node, signature, args } = call;
  const borrowed: Value[] = [];
  const parameters = args.some((arg) => arg && (arg.parts || frame.matters(arg)))
    ? parameterTypes(call)
    : [];

  args.forEach((arg, at) => {
    if (!arg) return;
    const parameter = parameters.at(at);
    const wanted = parameter && types.handle(parameter);
    const given = frame.handleOf(arg);
    if (given && parameter && types.takesReference(parameter) && !wanted?.guard) {
      frame.access(arg, wanted?.role === "mutable" ? "mutably borrow" : "borrow");
      frame.discard(arg);
      borrowed.push(arg);
      return;
    }
    if (given?.role === "owner" && wanted?.role === "owner" && !given.copy) {
      if (arg.place && !arg.place.extent) {
        frame.flow.aliases.push({ node: arg.node, place: arg.place, passed: true });
      }
    }
    // `console.log` and `expect` take anything, and work on a dead handle.
    frame.escape(arg, !!parameter && !isOpen(parameter));
    if (!given) borrowed.push(arg, ...(arg.parts?.values() ?? []));
  });
  if (!signature) return undefined;

  const type = signature.result;
  const sources: Value[] = borrowed.filter((arg) => frame.matters(arg));
  const isPromise = types.has(type, "then");
  const settled = isPromise ? types.awaited(type) : type;
  const elided = sources.length ? elidedSource(frame, call, signature) : undefined;
  const borrows = !!elided && types.holdsReference(settled);
  if (receiver && (isPromise || types.holdsReference(type))) sources.push(receiver);

  let result: Value = { node, type };
  if (isPromise && sources.length) {
    result = { ...frame.derive(node, type, sources), settlesBorrowed: borrows };
    // The new promise now stands for those that it was given.
    for (const { place, type, view } of sources) {
      if (place && !view && types.has(type, "then")) frame.assign(place, undefined, node);
    }
  } else if (borrows) {
    result = frame.derive(
      node,
      type,
      [elided],
      types.handle(type)?.role === "mutable" ? "mutable" : "shared",
    );
  } else if (receiver && sources.includes(receiver)) {
    result = frame.derive(node, type, [receiver]);
  }

  const handle = types.handle(settled);
  // A generic function, such as `Map.get`, may give a handle that something else looks after.
  if (!handle || !types.handle(types.awaited(signature.declaredResult))) return result;
  const owes = handle.role === "owner" ? types.destructor(settled) : undefined;
  return { ...result, owes: handle.guard ? "guard" : owes };
}

/** Rust's lifetime elision: the result borrows from the only reference parameter. */
function elidedSource(frame: Frame, call: Invocation, signature: Signature): Value | undefined {
  // In Rust the result of a method borrows from `self`, which is no handle here.
  if (signature.onInstance) return undefined;
  const { types } = frame;
  const [only, other] = signature.parameters.filter(({ type }) => types.holdsReference(type));
  if (!only || other || only.rest || !types.takesReference(only.type)) return undefined;
  return call.args[parameterTypes(call).indexOf(only.type)];
}
