import type { TSESTree } from "@typescript-eslint/utils";
import { evaluateCall } from "../calls/calls.js";
import { findComparisons, findKeys } from "../calls/comparisons.js";
import { elementAt } from "../calls/containers.js";
import { readMember, writeMember } from "../calls/members.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { bind, type Context } from "./bindings.js";
import { isCallee, isTarget, isWrapping, keyOf, nameOf, type Node } from "../syntax/estree.js";
import { ACQUIRING } from "../syntax/names.js";
import { isPromise } from "../types/kinds.js";
import { Signature } from "../types/signature.js";
import { isOpen } from "../types/types.js";

/** What is known of `node`, whose children have been read, after the steps that it takes. */
export function evaluate(context: Context, node: Node): Value | undefined {
  const { frame, values } = context;
  const { types } = frame;
  switch (node.type) {
    case "Identifier":
      return isTarget(node) ? undefined : context.variables.read(node);

    case "MemberExpression": {
      const of = values.get(node.object);
      const name = keyOf(node.property, node.computed);
      if (!of) return undefined;
      if (of.place?.name === "this") frame.flow.members.add(name ?? "this");
      if (isCallee(node) || isTarget(node)) return { node, type: types.none, member: { of, name } };
      const value = readMember(frame, of, name, node);
      if (!value || name !== undefined || value.place) return value;
      return elementAt(frame, of, node.property, values.get(node.property), value) ?? value;
    }
    case "CallExpression":
    case "NewExpression": {
      const args = node.arguments.map((arg) => values.get(arg));
      const call = { node, args, signature: Signature.of(types, types.syntax(node)) };
      findKeys(frame, call, values.get(node.callee));
      return evaluateCall(frame, call, values.get(node.callee));
    }
    case "AssignmentExpression": {
      const value = values.get(node.right);
      if (node.operator === "=") bind(context, node.left, value);
      else if (/^(\?\?|\|\||&&)=$/.test(node.operator)) {
        // It may not assign, so nothing is known of either value afterwards.
        if (value) frame.escape(value);
        const old = node.left.type === "Identifier" && context.variables.read(node.left);
        if (old) frame.escape(old);
        if (!values.get(node.left)?.member?.of.view) bind(context, node.left, undefined);
      } else update(context, node.left);
      const kept = node.parent.type !== "ExpressionStatement" && node.left.type === "Identifier";
      const place = kept && context.variables.place(node.left);
      if (place) frame.escape({ node, type: place.type, place });
      return undefined;
    }
    case "UpdateExpression":
    case "UnaryExpression": {
      const value = node.operator === "void" ? values.get(node.argument) : undefined;
      if (value && isPromise(types, value.type)) frame.abandon(node, [value]);
      if (isTarget(node.argument)) update(context, node.argument);
      return undefined;
    }

    case "BinaryExpression":
    case "SwitchStatement":
      findComparisons(frame, node, values);
      return undefined;
    case "AwaitExpression":
      return settle(frame, node, values.get(node.argument));
    case "YieldExpression":
      frame.paths.emit({ kind: "pause" }, node);
      return undefined;

    case "ArrayExpression":
    case "ObjectExpression":
      return literal(context, node);

    case "ChainExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSInstantiationExpression":
    case "TSTypeAssertion":
    case "TSAsExpression": {
      const value = values.get(node.expression);
      const isCast = node.type === "TSAsExpression" || node.type === "TSTypeAssertion";
      if (!value || !isOpen(value.type) || !isCast) return value;
      return { node, type: types.at(node) };
    }
    default:
      // A conditional gets its value from its branches: see `deliver`.
      return values.get(node);
  }
}

function update({ frame, values, variables }: Context, target: Node): void {
  const value = values.get(target);
  const place = target.type === "Identifier" ? variables.place(target) : undefined;
  if (place) frame.assign(place, undefined, target);
  else if (value?.member) writeMember(frame, value, undefined);
}

function settle(frame: Frame, node: Node, promise: Value | undefined): Value | undefined {
  frame.paths.emit({ kind: "pause" }, node);
  let result = promise;
  if (promise && isPromise(frame.types, promise.type)) {
    const type = frame.types.awaited(promise.type);
    const { settles, owes, contract, parts } = promise;
    frame.access(promise, "check", node);
    if (settles === "borrowed") result = frame.derive(node, type, [promise]);
    else result = { node, type, place: settles, view: !!settles };
    result = { ...result, owes, contract, parts };
    if (frame.isTracked(promise) && !promise.view) frame.assign(promise.place, undefined, node);
  }
  // A promise in a variable is known to be work, and no mere pause, if it needs a resource.
  frame.paths.mayThrow(node, {
    isWork:
      !!promise &&
      promise.node.type === "Identifier" &&
      frame.borrows(promise) &&
      frame.flow.debts.some(({ disposable }) => disposable),
  });
  return result;
}

function literal(
  { frame, values }: Context,
  node: TSESTree.ArrayExpression | TSESTree.ObjectExpression,
): Value {
  const { types } = frame;
  const children = node.type === "ArrayExpression" ? node.elements : node.properties;
  const [first] = children;

  // `[...text.lines()]` holds what the iterator did, if its items are references.
  if (node.type === "ArrayExpression" && children.length === 1 && first?.type === "SpreadElement") {
    const items = values.get(first.argument);
    if (items && frame.isTracked(items) && !frame.handleOf(items) && !items.view) {
      const type = types.at(node);
      return types.holdsReference(type) ? frame.derive(node, type, [items]) : { node, type };
    }
  }
  const parts = new Map<string, Value>();
  let shifted = false;
  children.forEach((child, at) => {
    shifted ||= child?.type === "SpreadElement";
    if (!child) return;
    const isProperty = child.type === "Property";
    const key = isProperty ? keyOf(child.key, child.computed) : shifted ? undefined : String(at);
    const value = values.get(isProperty ? child.value : child);
    parts.set(key ?? ` ${at}`, value ?? { node: child, type: types.none });
  });
  return { node, type: types.none, parts };
}

/** The parents that look at their children's values themselves. */
const TAKES =
  /^((Member|Call|New|Assignment|Update|Unary|Await|Array)Expression|Property|VariableDeclarator|(Return|ForOf)Statement|ArrowFunctionExpression)$/;
/** The parents that at most compare a value, which a dead handle allows. */
const IGNORES =
  /^(BinaryExpression|(If|While|DoWhile|For|Switch)Statement|SwitchCase|TS(?!ExportAssignment)\w+)$/;

/**
 * Does what the parent of `node` does with `value`, where that cannot wait until the parent has
 * been read. Returns the parent's own value, if this gives it one.
 */
export function deliver({ frame, values }: Context, node: Node, value: Value): Value | undefined {
  const parent = node.parent!;
  if (parent.type === "ConditionalExpression" || parent.type === "LogicalExpression") {
    const isTest =
      parent.type === "ConditionalExpression"
        ? parent.test === node
        : parent.left === node && parent.operator === "&&";
    if (isTest) return undefined;
    if (!frame.isTracked(value) && !value.owes) return void frame.escape(value);
    // Each branch assigns on its own path, so that it is not a use on the other.
    const earlier = values.get(parent);
    const place = earlier?.place ?? frame.temporary(parent, value.type);
    frame.assign(place, value, node);
    const isLast = parent.type === "ConditionalExpression" && parent.alternate === node;
    const always = isLast && !!earlier?.owes && !!value.owes && !earlier.maybe && !value.maybe;
    return {
      node: parent,
      type: value.type,
      place,
      view: value.view,
      owes: value.owes ?? earlier?.owes,
      maybe: !always,
    };
  }
  if (parent.type === "ExpressionStatement") discard(frame, value);
  else if (parent.type === "SpreadElement" || parent.type === "TemplateLiteral") {
    frame.access(value, frame.handleOf(value) || value.view ? "read" : "check");
    if (!frame.handleOf(value)) frame.escape(value);
  } else if (
    !TAKES.test(parent.type) &&
    !isWrapping(parent) &&
    !IGNORES.test(parent.type) &&
    !value.member
  ) {
    if (parent.type === "YieldExpression") frame.useAndEscape(value);
    else frame.escape(value);
  }
}

/** A statement's value is thrown away, and a promise then runs on by itself. */
function discard(frame: Frame, value: Value): void {
  const { types } = frame;
  const { node, type } = value;
  if (isPromise(types, types.element(type) ?? type)) frame.abandon(node, [value]);
  // A disposable that comes with a subscription or the like is there for those who want it.
  const call = node.type === "AwaitExpression" ? node.argument : node;
  const isIncidental = call.type === "CallExpression" && !ACQUIRING.test(nameOf(call.callee));
  if (types.handle(types.awaited(type)) || !isIncidental) frame.owe(value);
}
