import { markAmong } from "./containers.js";
import { handsOnPart } from "./disposables.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { callWith, nameOf, type Node } from "../syntax/estree.js";
import { canEndThroughView } from "../types/contract.js";
import { isBare, isBytes, isOwnerType } from "../types/kinds.js";
import { isObject, isOpen, type Type } from "../types/types.js";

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
      if (!mayEndThrough(object, node)) frame.owe(object);
      const keepsView = !!place?.contract?.afterDrop.length;
      if (keepsView) frame.access(object, "peek", node);
      const view = (keepsView ? viewOf : throughView)(frame, object, member.type, node);
      const isBareBytes = place?.contract?.shallow && isBytes(types, member.type);
      return isBareBytes ? { node, type: member.type } : view && { ...view, whole: true };
    }
    if (place && name === "state") frame.paths.emit({ kind: "test", place }, node);
    else if (name !== "borrows") frame.escape(object);
    return undefined;
  }
  if (object.view) {
    if (member && isViewed(frame, object, name, member.stored))
      return throughView(frame, object, member.type, node);
    frame.access(object, outlivesDrop(frame, object, name) ? "peek" : "read", node);
    return member && { node, type: member.type, behindView: !place?.contract?.shallow };
  }
  if (place?.disposable && handsOnPart(frame, node)) frame.escape(object);
  if (!member) return undefined;

  const { type, stored, readonly, declaration } = member;
  if (place?.disposable && /disposed|closed|destroyed|released|readyState/i.test(name ?? ""))
    frame.paths.emit({ kind: "test", place }, node);
  const part = name === undefined ? undefined : object.parts?.get(name);
  if (part) return part;
  const borrows = frame.borrows(object);
  if (borrows && !types.holdsReference(type)) return { node, type };
  if (place && !place.extent && stored) {
    const field = place.field(name!, type, readonly);
    if (types.handle(type)) {
      field.contract ??= declaration && frame.origins.ofField(declaration).contract;
      markAmong(field, place);
    }
    return { node, type, place: field };
  }
  return borrows
    ? frame.derive(node, type, [object])
    : { node, type, behindView: object.behindView };
}

/** Whether a new resource may yet be ended by its destructor, through the view at `node`. */
function mayEndThrough({ contract }: Value, node: Node): boolean {
  if (!canEndThroughView(contract) || callWith(node)) return false;
  return node.parent?.type !== "MemberExpression" || contract.ends.includes(nameOf(node.parent));
}

/** Whether the member `name` of the view `object` is sure to be a view, if it is an object. */
function isViewed(frame: Frame, object: Value, name: string | undefined, stored: boolean): boolean {
  const contract = object.place?.contract;
  if (contract?.shallow) return false;
  if (frame.types.handle(object.type)) return name === "value";
  return frame.types.isData(object.type) || (!!contract && stored && /^[^_@]/.test(name!));
}

/** One step along a view. Reaching an object only checks the loan; a primitive is the read. */
function throughView(frame: Frame, from: Value, type: Type, node: Node): Value | undefined {
  frame.access(from, isObject(type) || isOpen(type) ? "check" : "read", node);
  return viewOf(frame, from, type, node);
}

/** A value of `type` that is reached from the handle or the view `from`. */
export function viewOf({ types }: Frame, from: Value, type: Type, node: Node): Value | undefined {
  // A nested reference answers to its own loan, which is left to run time.
  if (types.handle(type) && !isOwnerType(types, type)) return undefined;
  const isView = isObject(type) && !isBare(types, type);
  return isView ? { node, type, place: from.place, view: true } : { node, type };
}

/** Whether `value` is an owner that another holds, and so cannot be moved or dropped. */
export function isNestedOwner({ types }: Frame, { view, type }: Value): boolean {
  return !!view && isOwnerType(types, type) && !types.handle(type)!.copy;
}

/** Assigns `value` to a member. With no value, updates or deletes it. */
export function writeMember(frame: Frame, target: Value, value: Value | undefined): void {
  const { of: object, name } = target.member!;
  const { node } = target;
  const whole = name === "value" && !!frame.handleOf(object);

  if (whole || object.view) {
    frame.access(object, whole ? "assign to" : "assign into", node);
    // Owners are reordered by storing one that is in the data already.
    if (value && !value.view) moveIn(frame, value);
    else if (value) frame.useAndEscape(value);
    return;
  }
  const member = frame.types.member(object.type, name);
  if (frame.types.element(object.type)) {
    frame.forgetFields(object);
    if (object.place && name === "length") object.place.emptied = true;
  }
  if (object.place && !object.place.extent && member?.stored) {
    frame.assign(object.place.field(name!, member.type, member.readonly), value, node);
  } else {
    frame.forgetFields(object);
  }
  if (value) frame.escape(value);
}

/** Stores `value` in owned data, which moves an owner that is given directly. */
export function moveIn(frame: Frame, value: Value, container?: Value): void {
  const handle = frame.handleOf(value);
  if (handle?.role === "owner") return frame.access(value, handle.copy ? "read" : "move");
  if (isNestedOwner(frame, value) && value.place !== container?.place)
    return frame.fault("move out", value.node, value);
  // A view is stored as data, and only a reference keeps its loan.
  if (container && handle) frame.store(container, value, value.node);
  frame.useAndEscape(value);
}

/** Whether the member `name` of a resource's view can still be used once that has dropped. */
export function outlivesDrop({ types }: Frame, { place, whole, type }: Value, name = ""): boolean {
  const contract = whole ? place?.contract : undefined;
  if (!contract?.shallow) return false;
  const isListening = /^(on|once|off|(add|remove)\w*Listeners?)$/.test(name);
  const isStreamState =
    types.has(type, "pipe") && /^(destroy|closed|errored|readable|writable)/.test(name);
  return contract.afterDrop.includes(name) || isListening || isStreamState;
}
