import type { TSESTree } from "@typescript-eslint/utils";

export type Node = TSESTree.Node;
export type Call = TSESTree.CallExpression | TSESTree.NewExpression;
export type Closure =
  TSESTree.ArrowFunctionExpression | TSESTree.FunctionExpression | TSESTree.FunctionDeclaration;

export const contains = (outer: Node, inner: Node): boolean =>
  outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];

export const isClosure = (node: Node): node is Closure =>
  node.type === "ArrowFunctionExpression" ||
  node.type === "FunctionExpression" ||
  node.type === "FunctionDeclaration";

/** The expressions that only say something to the compiler, or hold an optional chain. */
export const isWrapping = ({ type }: Node): boolean =>
  /^(Chain|TS(As|NonNull|Satisfies|Instantiation))Expression$|^TSTypeAssertion$/.test(type);

/** `node` with all such expressions around it. */
export const withWrappers = (node: Node): Node =>
  node.parent && isWrapping(node.parent) ? withWrappers(node.parent) : node;

export const isLoop = ({ type }: Node): boolean =>
  /^(While|DoWhile|For|ForIn|ForOf)Statement$/.test(type);

/** The name of a property, if it is written out. `Symbol.dispose` is "@dispose". */
export function keyOf(key: Node, computed: boolean): string | undefined {
  if (key.type === "MemberExpression")
    return nameOf(key.object) === "Symbol" ? `@${nameOf(key)}` : undefined;
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  if (key.type === "Identifier") return computed ? undefined : key.name;
  return key.type === "Literal" ? String(key.value) : undefined;
}

/** The last name in `a` or `a.b`, or else "". */
export function nameOf(node: Node): string {
  if (node.type === "MemberExpression") return keyOf(node.property, node.computed) ?? "";
  return node.type === "Identifier" ? node.name : "";
}

/** The call that has `node` as an argument. */
export function callWith(node: Node): Call | undefined {
  const { parent } = node;
  const isCall = parent?.type === "CallExpression" || parent?.type === "NewExpression";
  return isCall && parent.callee !== node ? parent : undefined;
}

/** The nodes around `node`, from the inside out and within its function, each with its child. */
export function* enclosing(node: Node): Generator<[parent: Node, child: Node]> {
  for (let child = node; child.parent && !isClosure(child.parent); child = child.parent) {
    yield [child.parent, child];
  }
}

/** The function, field or file that gives `this` its meaning at `node`. */
export function homeOfThis(node: Node): Node {
  const binds = /^(Function(Expression|Declaration)|PropertyDefinition|StaticBlock|Program)$/;
  return binds.test(node.type) ? node : homeOfThis(node.parent!);
}

/** The statement or declarator whose evaluation `node` is part of. */
export function fullExpression(node: Node): Node {
  let outer = node;
  for (const [parent] of enclosing(node)) {
    if (/^(If|While|DoWhile|For|ForIn|ForOf|Switch)Statement$/.test(parent.type)) break;
    outer = parent;
    if (/Statement$|Declarator$/.test(parent.type)) break;
  }
  return outer;
}

/** Whether `node` is written to, and not read. */
export function isTarget(node: Node): boolean {
  const parent = node.parent!;
  switch (parent.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return parent.left === node;
    case "UnaryExpression":
      return parent.operator === "delete";
    case "Property":
      return parent.value === node && parent.parent.type === "ObjectPattern";
    default:
      return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
  }
}

/** Whether the code asks if `node` has a value, as in `node?.a`, `if (node)` or `node != null`. */
export function isTested(node: Node): boolean {
  const parent = node.parent!;
  if (parent.type === "MemberExpression") return parent.optional && parent.object === node;
  if (parent.type === "UnaryExpression") return parent.operator === "!";
  if (parent.type === "LogicalExpression") return parent.left === node;
  if (parent.type !== "BinaryExpression") return "test" in parent && parent.test === node;
  const { right } = parent;
  return right.type === "Literal" ? right.raw === "null" : nameOf(right) === "undefined";
}

export const isCallee = (node: Node): boolean =>
  node.parent?.type === "CallExpression" && node.parent.callee === node;

/** The statement that a `break`, `continue` or `return` leaves. */
export function leftBy(jump: Node): Node {
  const label = "label" in jump ? jump.label?.name : undefined;
  let left = jump;
  for (const [parent] of enclosing(jump)) {
    left = parent;
    if (jump.type === "ReturnStatement") continue;
    const isTarget = label
      ? parent.type === "LabeledStatement" && parent.label.name === label
      : isLoop(parent) || (parent.type === "SwitchStatement" && jump.type === "BreakStatement");
    if (isTarget) break;
  }
  return left;
}

/** The `try` or `catch` block inside `limit` whose `finally` runs when control leaves `node`. */
export function finalizedBlock(node: Node, limit: Node): Node | undefined {
  for (const [parent, child] of enclosing(node)) {
    if (child === limit) break;
    if (parent.type === "TryStatement" && parent.finalizer && child !== parent.finalizer) {
      return child;
    }
  }
}

/** Whether `fn` is an `async [Symbol.dispose]()`, whose promise `using` does not wait for. */
export function isAsyncDispose(fn: Node): boolean {
  const member = isClosure(fn) && fn.async && fn.parent;
  return !!member && "key" in member && keyOf(member.key, true) === "@dispose";
}
