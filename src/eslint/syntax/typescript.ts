// Questions about TypeScript's own tree, which is all there is of the files that are not being linted.
import ts from "typescript";

const isWrapper = (node: ts.Node) =>
  ts.isParenthesizedExpression(node) ||
  ts.isAwaitExpression(node) ||
  ts.isAsExpression(node) ||
  ts.isTypeAssertionExpression(node) ||
  ts.isSatisfiesExpression(node) ||
  ts.isNonNullExpression(node);

/** `node` without the parentheses, `await` and assertions around it. */
export const unwrap = (node: ts.Node): ts.Node =>
  isWrapper(node) ? unwrap(node.expression) : node;

/** `node` with all those around it. */
export const outermost = (node: ts.Node): ts.Node =>
  isWrapper(node.parent) ? outermost(node.parent) : node;

export const calleeName = (callee: ts.Node): string =>
  ts.isPropertyAccessExpression(callee)
    ? callee.name.text
    : ts.isIdentifier(callee)
      ? callee.text
      : "";

/** An `=`, a `??=` or an `||=`. */
export const isAssignment = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && /^(\?\?|\|\|)?=$/.test(node.operatorToken.getText());

export const bodyOf = (fn: ts.SignatureDeclaration): ts.Node | undefined =>
  "body" in fn ? fn.body : undefined;

export function descendants(root: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node) => {
    found.push(node);
    node.forEachChild(visit);
  };
  root.forEachChild(visit);
  return found;
}

interface Summary {
  readonly returns: ts.Node[];
  readonly handedOn: Set<string>;
}
const summaries = new WeakMap<ts.Node, Summary>();

function summaryOf(fn: ts.SignatureDeclaration): Summary {
  let summary = summaries.get(fn);
  if (summary) return summary;
  const body = bodyOf(fn);
  summaries.set(fn, (summary = { returns: [], handedOn: new Set() }));
  if (!body) return summary;
  if (!ts.isBlock(body)) summary.returns.push(body);
  for (const node of descendants(body)) {
    const isName = ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
    if (isName && leaves(node)) summary.handedOn.add(node.getText());
    const result = ts.isReturnStatement(node) && node.expression;
    if (result && ts.findAncestor(node, ts.isFunctionLike) === fn) summary.returns.push(result);
  }
  return summary;
}

/** Whether the value of `node` is assigned, or is an argument. Binding a method to it keeps nothing. */
function leaves(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.right === node;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent))
    return parent.expression !== node && calleeName(parent.expression) !== "bind";
  const wraps =
    isWrapper(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === node);
  return wraps && leaves(parent);
}

/** The expressions that `fn` returns. */
export const returnsOf = (fn: ts.SignatureDeclaration): ts.Node[] => summaryOf(fn).returns;

/** Whether `fn` stores what it calls `name`, or passes it to other code. */
export const isHandedOn = (name: string, fn: ts.SignatureDeclaration): boolean =>
  summaryOf(fn).handedOn.has(name);
