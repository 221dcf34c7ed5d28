// Handles that JavaScript would compare by identity. Each slice and each reference is a new object.
import type { TSESTree } from "@typescript-eslint/utils";
import type { Invocation } from "./invocation.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { nameOf, type Node } from "../syntax/estree.js";
import { isString, type Type, type Types } from "../types/types.js";

const isText = (types: Types, type: Type) => !!types.handle(type) && types.has(type, "chars");

/** An `Owned`, an `Rc` or a guard may well be kept in a set, as the one object that it is. */
const isComparedByContents = (types: Types, type: Type) =>
  !!types.handle(type) &&
  !types.handle(type)!.guard &&
  (types.has(type, "equals") || !types.has(type, "state"));

function note(
  { flow, types, expectedToThrow }: Frame,
  { node, type }: Value,
  operation?: TSESTree.BinaryExpression,
): void {
  if (!expectedToThrow) flow.comparisons.push({ node, isText: isText(types, type), operation });
}

/** Notes a handle that is the key of a map or a set, or is searched for in an array. */
export function findKeys(
  frame: Frame,
  { node, args: [key] }: Invocation,
  callee: Value | undefined,
): void {
  const { types } = frame;
  const { of, name = "" } = callee?.member ?? {};
  if (!key) return;
  if (node.type === "NewExpression" && nameOf(node.callee) === "Set") {
    const item =
      types.element(key.type) ??
      (types.has(key.type, "peekable") ? types.typeArguments(key.type).at(0) : undefined);
    if (item && isComparedByContents(types, item))
      note(frame, { node: key.node, type: types.none });
  } else if (of && /^(get|set|has|add|delete|includes|indexOf|lastIndexOf)$/.test(name)) {
    if (isComparedByContents(types, key.type) && types.isContainer(of.type)) note(frame, key);
  }
}

/** Whether both are views, and so are two objects even where they show one. */
function comeFromTwoHandles(frame: Frame, a: Value | undefined, b: Value | undefined): boolean {
  const [first, second] = [a, b].map((side) => side && frame.lenderOf(side));
  return !!first && !!second && first !== second && !frame.expectedToThrow;
}

/** Notes text in a handle that `===` or a `switch` compares with other text, and views of two handles. */
export function findComparisons(
  frame: Frame,
  node: TSESTree.BinaryExpression | TSESTree.SwitchStatement,
  values: ReadonlyMap<Node, Value>,
): void {
  const { types } = frame;
  if (node.type === "BinaryExpression" && !/^[!=]==$/.test(node.operator)) return;
  const sides = node.type === "BinaryExpression" ? [node.left, node.right] : [node.discriminant];
  const side = sides.find((side) => isText(types, values.get(side)?.type ?? types.none));
  if (!side) {
    const [left, right] = sides.map((each) => values.get(each));
    if (node.type === "BinaryExpression" && comeFromTwoHandles(frame, left, right))
      frame.flow.viewComparisons.push(node);
    return;
  }
  const text = values.get(side)!;
  if (node.type === "SwitchStatement") return note(frame, text);
  const other = types.at(side === node.left ? node.right : node.left);
  if (isText(types, other) || isString(other)) note(frame, text, node);
}
