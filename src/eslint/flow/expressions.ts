import type { TSESTree } from "@typescript-eslint/utils";
import { bind, type Context } from "./bindings.js";
import { evaluateCall } from "./calls.js";
import type { Frame, Value } from "./frame.js";
import { readMember, writeMember } from "./members.js";
import { isCallee, isTarget, keyOf, type Node } from "./syntax.js";
import { isOpen } from "./types.js";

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
      if (!isCallee(node) && !isTarget(node)) return readMember(frame, of, name, node);
      return { node, type: types.none, member: { of, name } };
    }
    case "CallExpression":
    case "NewExpression": {
      const args = node.arguments.map((arg) => values.get(arg));
      return evaluateCall(
        frame,
        { node, args, signature: types.signature(node) },
        values.get(node.callee),
      );
    }
    case "AssignmentExpression": {
      const value = values.get(node.right);
      if (node.operator === "=") bind(context, node.left, value);
      else if (/^(\?\?|\|\||&&)=$/.test(node.operator)) {
        // It may not assign, so nothing is known of either value afterwards.
        if (value) frame.escape(value, false);
        const old = node.left.type === "Identifier" && context.variables.read(node.left);
        if (old) frame.escape(old, false);
        if (!values.get(node.left)?.member?.of.view) bind(context, node.left, undefined);
      } else update(context, node.left);
      const kept = node.parent.type !== "ExpressionStatement" && node.left.type === "Identifier";
      const place = kept && context.variables.place(node.left);
      if (place) frame.escape({ node, type: place.type, place }, false);
      return undefined;
    }
    case "UpdateExpression":
    case "UnaryExpression":
      update(context, node.argument);
      return undefined;

    case "AwaitExpression":
      return settle(frame, node, values.get(node.argument));
    case "YieldExpression":
      frame.paths.emit({ kind: "forget" }, node);
      return undefined;

    case "ArrayExpression":
    case "ObjectExpression":
      return literal(context, node);

    case "ChainExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSAsExpression": {
      const value = values.get(node.expression);
      if (!value || !isOpen(value.type) || node.type !== "TSAsExpression") return value;
      return { node, type: types.at(node) };
    }
    default:
      // A conditional gets its value from its branches: see `deliver`.
      return values.get(node);
  }
}

function update({ frame, values }: Context, target: Node): void {
  const value = values.get(target);
  if (value?.member) writeMember(frame, value, undefined);
}

function settle(frame: Frame, node: Node, promise: Value | undefined): Value | undefined {
  frame.paths.emit({ kind: "forget" }, node);
  let result = promise;
  if (promise && frame.types.has(promise.type, "then")) {
    const type = frame.types.awaited(promise.type);
    frame.access(promise, "check", node);
    result = promise.settlesBorrowed ? frame.derive(node, type, [promise]) : { node, type };
    result = { ...result, owes: promise.owes };
    if (frame.matters(promise) && !promise.view) frame.assign(promise.place, undefined, node);
  }
  frame.paths.mayThrow(node);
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
    if (items && frame.matters(items) && !frame.handleOf(items) && !items.view) {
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
  /^((Member|Call|New|Assignment|Update|Unary|Await|Array|Chain|TSNonNull|TSSatisfies|TSAs)Expression|Property|VariableDeclarator|(Return|ForOf)Statement|ArrowFunctionExpression)$/;
/** The parents that at most compare a value, which a dead handle allows. */
const IGNORES = /^(BinaryExpression|(If|While|DoWhile|For|Switch)Statement|SwitchCase|TS\w+)$/;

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
    if (!frame.matters(value) && !value.owes) return void frame.escape(value, false);
    // Each branch assigns on its own path, so that it is not a use on the other.
    const earlier = values.get(parent);
    const place = earlier?.place ?? frame.temporary(parent, value.type);
    frame.assign(place, value, node);
    const owes = earlier && earlier.owes !== value.owes ? undefined : value.owes;
    const alone = parent.type === "LogicalExpression" || (!earlier && parent.alternate === node);
    return {
      node: parent,
      type: value.type,
      place,
      view: value.view,
      owes: alone ? undefined : owes,
    };
  }
  if (parent.type === "ExpressionStatement") frame.discard(value);
  else if (parent.type === "SpreadElement" || parent.type === "TemplateLiteral") {
    frame.access(value, frame.handleOf(value) || value.view ? "read" : "check");
    if (!frame.handleOf(value)) frame.escape(value, false);
  } else if (!TAKES.test(parent.type) && !IGNORES.test(parent.type) && !value.member) {
    frame.escape(value, parent.type === "YieldExpression");
  }
}
