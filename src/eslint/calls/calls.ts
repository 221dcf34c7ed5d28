import { callOnContainer } from "./containers.js";
import { callOnDisposable, closesByFunction, isOnlyLent } from "./disposables.js";
import { findExposures } from "./exposures.js";
import { callOnHandle } from "./handles.js";
import { parameterTypes, type Invocation } from "./invocation.js";
import { callOnIterator } from "./iterators.js";
import { callLibrary } from "./library.js";
import { withOrigin } from "./results.js";
import { callOnView } from "./views.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { nameOf } from "../syntax/estree.js";
import { FORWARDING, INSPECTING, SCHEDULING } from "../syntax/names.js";
import { closersOf, isPromise } from "../types/kinds.js";
import type { Signature } from "../types/signature.js";
import { isNever, isOpen } from "../types/types.js";

/** Any call. `callee` is what is known of the function. */
export function evaluateCall(
  frame: Frame,
  call: Invocation,
  callee: Value | undefined,
): Value | undefined {
  const { types } = frame;
  const { node, signature, args } = call;
  const { of: receiver, name } = callee?.member ?? {};
  const handle = frame.handleOf(receiver);
  if (receiver && handle) return callOnHandle(frame, call, receiver, handle, name);
  if (receiver?.view) {
    const result = callOnView(frame, call, receiver, name);
    leaveRunning(frame, call);
    return result;
  }

  if (receiver && signature?.ours && types.has(receiver.type, "peekable"))
    return callOnIterator(frame, call, receiver, signature);
  // `Iter.from(items)`
  if (args[0] && signature?.ours === "from" && types.has(signature.result, "peekable")) {
    if (frame.handleOf(args[0])) frame.access(args[0], "borrow");
    return callOnIterator(frame, { ...call, args: [] }, args[0], signature);
  }
  if (closesByFunction(frame, call, callee)) return signature && { node, type: signature.result };

  const givesHandle = !!signature && !!types.handle(signature.result);
  const takesHandle = args.some((arg) => arg && types.handle(arg.type));
  if (signature && (givesHandle || takesHandle) && signature.ours) {
    return callLibrary(frame, call, signature);
  }
  if (!receiver?.behindView) findExposures(frame, call);

  if (callee?.effects) frame.replay(callee, node);
  else if (callee && !receiver) frame.access(callee, callee.view ? "read" : "check", node);
  const needed = [...(callee?.late ?? [])];
  if (receiver && (receiver.place?.disposable || isNewDisposable(frame, receiver))) {
    if (callOnDisposable(frame, call, receiver, name)) needed.push(receiver);
  } else if (receiver) {
    frame.access(receiver, "check", node);
    if (frame.isTracked(receiver) && FORWARDING.has(name ?? "") && forwards(frame, signature))
      needed.push(receiver);
    const element = callOnContainer(frame, call, receiver, name ?? "");
    if (element) return element;
  }
  const result = callOther(frame, call, needed);
  leaveRunning(frame, call);
  if (receiver && name !== "has") frame.forgetFields(receiver);
  frame.paths.mayThrow(node);
  if (signature && isNever(signature.result)) frame.paths.emit({ kind: "stop" }, node);
  return result && withOrigin(frame, result);
}

const isNewDisposable = ({ types }: Frame, { owes, type }: Value) =>
  owes && (types.disposal(type) ?? closersOf(types, type));

const forwards = ({ types }: Frame, signature: Signature | undefined) =>
  !!signature && (isPromise(types, signature.result) || types.holdsReference(signature.result));

/** A timer that nobody can clear, and an async callback of `forEach`, outlast the call. */
function leaveRunning(frame: Frame, { node, args: [callback] }: Invocation): void {
  if (!callback?.effects) return;
  const name = nameOf(node.callee);
  if (name === "forEach") frame.abandon(node, callback.late ?? []);
  else if (SCHEDULING.has(name) && node.parent.type === "ExpressionStatement")
    frame.abandon(node, [...callback.parts!.values()]);
}

/** Passes the arguments of a function that is not ours. Gives those that it is only lent. */
function passArguments(frame: Frame, call: Invocation): Value[] {
  const { types } = frame;
  const { args } = call;
  const borrowed: Value[] = [];
  const parameters = args.some((arg) => arg && (arg.parts || frame.isTracked(arg)))
    ? parameterTypes(call)
    : [];

  args.forEach((arg, at) => {
    if (!arg) return;
    const parameter = parameters.at(at);
    const wanted = parameter && types.handle(parameter);
    const given = frame.handleOf(arg);
    if (given && parameter && types.takesReference(parameter) && !wanted?.guard) {
      frame.access(arg, wanted?.role === "mutable" ? "mutably borrow" : "borrow");
      frame.owe(arg);
      borrowed.push(arg);
      return;
    }
    if (given?.role === "owner" && wanted?.role === "owner" && !given.copy && !given.lock) {
      if (arg.place && !arg.place.extent && !frame.expectedToThrow) {
        frame.flow.aliases.push({ node: arg.node, place: arg.place, passed: true });
      }
    }
    if (
      (arg.place?.disposable || (arg.owes && !given)) &&
      !isPromise(types, arg.type) &&
      isOnlyLent(frame, call, at)
    ) {
      if (parameter && !isOpen(parameter) && !arg.place?.isInferred) frame.access(arg, "check");
      if (!arg.place && !INSPECTING.test(nameOf(call.node.callee))) frame.owe(arg);
      borrowed.push(arg);
      return;
    }
    // `once(server, "close")` only listens, which a dropped resource allows.
    if (arg.view && arg.whole && /^(on|once|finished)$/.test(nameOf(call.node.callee)))
      return frame.access(arg, "peek");
    // `console.log` and `expect` take anything, and work on a dead handle.
    if (parameter && !isOpen(parameter)) frame.useAndEscape(arg);
    else frame.escape(arg);
    if (!given) borrowed.push(arg, ...(arg.parts?.values() ?? []));
  });
  return borrowed.filter((arg) => frame.isTracked(arg));
}

/** A function that is not ours. Its result holds what is `needed`, and what its signature says. */
function callOther(frame: Frame, call: Invocation, needed: Value[]): Value | undefined {
  const { types } = frame;
  const { node, signature, args } = call;
  const borrowed = passArguments(frame, call);
  // A class with no constructor has no signature.
  if (!signature) return node.type === "NewExpression" ? { node, type: types.at(node) } : undefined;
  const type = signature.result;
  if (!borrowed.length && !needed.length && !args.some((arg) => arg?.place?.scope))
    return { node, type };

  const promised = isPromise(types, type);
  const elided = borrowed.length ? elidedSource(frame, call, signature) : undefined;
  const borrows = !!elided && types.holdsReference(promised ? types.awaited(type) : type);
  if (promised) {
    const sources = [...borrowed, ...needed];
    const result = frame.derive(node, type, sources, "call");
    // The new promise now stands for those that it was given.
    for (const { place, type, view } of sources) {
      if (place && !view && isPromise(types, type)) frame.assign(place, undefined, node);
    }
    return { ...result, settles: borrows ? "borrowed" : undefined };
  }
  const kept = args.filter((arg, at): arg is Value => !!arg && signature.keeps(at));
  if (borrows && !kept.length) {
    const mode = types.handle(type)?.role === "mutable" ? "mutable" : "shared";
    return frame.derive(node, type, [elided], mode);
  }
  // `items.map(async …)`
  const element = types.element(type);
  const late = element && isPromise(types, element) ? args.flatMap((arg) => arg?.late ?? []) : [];
  if (late.length) return frame.derive(node, type, late, "call");

  const sources = [...needed, ...kept.filter((arg) => isLent(frame, arg))];
  if (!sources.length) return { node, type };
  return frame.derive(node, type, sources, borrows ? "shared" : "view");
}

/** Whether whatever keeps `value` only borrows it. An owner with no scope here is given away. */
const isLent = (frame: Frame, value: Value) =>
  frame.isTracked(value) &&
  (!!value.place.scope || (frame.handleOf(value)?.role !== "owner" && !value.place.disposable));

/** Rust's lifetime elision: the result borrows from the only reference parameter. */
function elidedSource(frame: Frame, call: Invocation, signature: Signature): Value | undefined {
  // In Rust the result of a method borrows from `self`, which is no handle here.
  if (signature.onInstance) return undefined;
  const { types } = frame;
  const [only, other] = signature.parameters.filter(({ type }) => types.holdsReference(type));
  if (!only || other || only.rest || !types.takesReference(only.type)) return undefined;
  return call.args[parameterTypes(call).indexOf(only.type)];
}
