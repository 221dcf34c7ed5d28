import type { Frame, Value } from "./frame.js";
import type { Node } from "./syntax.js";
import { isObject, isOpen, type Type } from "./types.js";

/** Reads the member `name` of `object`, or with no name one that is computed. */
export function readMember(
  frame: Frame,
  object: Value,
  name: string | undefined,
  node: Node,
): Value | undefined {
  const { types } = frame;
  const { place } = object;
  const member = types.member(object.type, name);

  if (frame.handleOf(object)) {
    if (name === "value" && member) {
      frame.discard(object);
      return throughView(frame, object, member.type, node);
    }
    if (place && name === "state") frame.paths.emit({ kind: "test", place }, node);
    else if (name !== "borrows") frame.escape(object, false);
    return undefined;
  }
  if (object.view) {
    if (member && types.isData(object.type)) return throughView(frame, object, member.type, node);
    frame.access(object, "read", node);
    return member && { node, type: member.type };
  }
  if (!member) return undefined;

  const { type, stored, readonly } = member;
  const part = name === undefined ? undefined : object.parts?.get(name);
  if (part) return part;
  if (frame.matters(object) && !types.holdsReference(type)) return { node, type };
  if (place && !place.extent && stored) {
    return { node, type, place: place.field(name!, type, readonly) };
  }
  return frame.matters(object) ? frame.derive(node, type, [object]) : { node, type };
}

/** One step along a view. Reaching an object only checks the loan; a primitive is the read. */
function throughView(frame: Frame, from: Value, type: Type, node: Node): Value | undefined {
  frame.access(from, isObject(type) || isOpen(type) ? "check" : "read", node);
  // A nested handle has loans of its own, which are left to run time.
  if (frame.types.handle(type)) return undefined;
  return isObject(type) ? { node, type, place: from.place, view: true } : { node, type };
}

/** Assigns `value` to a member. With no value, updates or deletes it. */
export function writeMember(frame: Frame, target: Value, value: Value | undefined): void {
  const { of: object, name } = target.member!;
  const { node } = target;
  const whole = name === "value" && !!frame.handleOf(object);

  if (whole || object.view) {
    frame.access(object, whole ? "assign to" : "assign into", node);
    if (value) moveIn(frame, value);
    return;
  }
  const member = frame.types.member(object.type, name);
  if (object.place && !object.place.extent && member?.stored) {
    frame.assign(object.place.field(name!, member.type, member.readonly), value, node);
  } else {
    frame.forgetFields(object);
  }
  if (value) frame.escape(value, false);
}

/** Stores `value` in owned data, which moves an owner that is given directly. */
export function moveIn(frame: Frame, value: Value): void {
  const handle = frame.handleOf(value);
  if (handle?.role === "owner") frame.access(value, handle.copy ? "read" : "move");
  else frame.escape(value, true);
}
