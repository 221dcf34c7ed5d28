// What a function does with an object that it is given, read from its body.
import ts from "typescript";
import { CLOSING, INSPECTING, ITERATING, LISTENING, PIPING } from "../syntax/names.js";
import { bodyOf, calleeName, descendants, outermost } from "../syntax/typescript.js";
import { canStandForWhole, isLazy } from "./kinds.js";
import { Signature } from "./signature.js";
import type { Types } from "./types.js";

/** How many calls deep one question may go. */
const MAX_DEPTH = 4;

const answers = new WeakMap<ts.Node, boolean>();

/** The declaration that has the body, which for an overloaded function is another one. */
export function implementationOf(
  types: Types,
  declaration: ts.SignatureDeclaration,
): ts.SignatureDeclaration | undefined {
  if (bodyOf(declaration)) return declaration;
  if (declaration.getSourceFile().isDeclarationFile || !declaration.name) return undefined;
  const all = types.checker.getSymbolAtLocation(declaration.name)?.declarations ?? [];
  return all.filter(ts.isFunctionLike).find(bodyOf);
}

/** Whether `fn` is seen only to use its argument at `index`, and neither to keep nor to close it. */
export function onlyUses(
  types: Types,
  fn: ts.SignatureDeclaration,
  index: number,
  depth = 0,
): boolean {
  const known = depth <= MAX_DEPTH && implementationOf(types, fn);
  const parameter =
    known && known.parameters.filter(({ name }) => name.getText() !== "this").at(index);
  if (!parameter || !ts.isIdentifier(parameter.name) || parameter.dotDotDotToken) return false;
  if (ts.isParameterPropertyDeclaration(parameter, parameter.parent)) return false;
  if (!answers.has(parameter)) {
    // A function that calls itself does what the rest of its body does.
    answers.set(parameter, true);
    const { text } = parameter.name;
    const uses = descendants(bodyOf(known)!).filter(
      (node) => ts.isIdentifier(node) && node.text === text,
    );
    answers.set(
      parameter,
      uses.every((use) => isName(use) || (runsNow(use, known) && isMereUse(types, use, depth))),
    );
  }
  return answers.get(parameter)!;
}

/** Whether the method `fn` may close its own object, or give it to a callback that may. */
export function mayEndItsObject(types: Types, fn: ts.SignatureDeclaration, depth = 0): boolean {
  const known = implementationOf(types, fn);
  if (!known)
    return fn.parameters.some(
      ({ type }) =>
        type &&
        ts.isFunctionTypeNode(type) &&
        type.parameters.some((inner) => inner.type?.kind === ts.SyntaxKind.ThisType),
    );
  if (!answers.has(known)) {
    answers.set(known, false);
    const ends = (self: ts.Node) => {
      const member = outermost(self).parent;
      if (ts.isVariableDeclaration(member)) return !!(member.parent.flags & ts.NodeFlags.Using);
      if (
        !isMember(member) ||
        !ts.isCallExpression(member.parent) ||
        member.parent.expression !== member
      )
        return false;
      if (mayClose(member)) return true;
      const callee = depth < MAX_DEPTH && Signature.of(types, member.parent)?.declaration;
      return !!callee && mayEndItsObject(types, callee, depth + 1);
    };
    answers.set(
      known,
      descendants(bodyOf(known)!).some(
        (node) => node.kind === ts.SyntaxKind.ThisKeyword && ends(node),
      ),
    );
  }
  return answers.get(known)!;
}

type Member = ts.PropertyAccessExpression | ts.ElementAccessExpression;

const isMember = (node: ts.Node): node is Member =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

const mayClose = (member: Member) =>
  ts.isElementAccessExpression(member) || CLOSING.test(member.name.text);

/** Whether `node` only names a property, and is no use of a variable. */
const isName = (node: ts.Node) =>
  (ts.isPropertyAccessExpression(node.parent) || ts.isPropertyAssignment(node.parent)) &&
  node.parent.name === node;

/** Whether `use` runs before `fn` is done: it is in no closure, or in one whose call is waited for. */
function runsNow(use: ts.Node, fn: ts.Node): boolean {
  const closure = ts.findAncestor(use, ts.isFunctionLike)!;
  if (closure === fn) return true;
  const call = closure.parent;
  if (!ts.isCallExpression(call)) return false;
  const isWaitedFor = ts.isAwaitExpression(call.parent) || ts.isReturnStatement(call.parent);
  return (isWaitedFor || ITERATING.has(calleeName(call.expression))) && runsNow(call, fn);
}

function isMereUse(types: Types, use: ts.Node, depth: number): boolean {
  const node = outermost(use);
  const { parent } = node;
  if (isMember(parent) && parent.expression === node) {
    if (mayClose(parent) || LISTENING.has(calleeName(parent)) || PIPING.test(calleeName(parent)))
      return false;
    const call =
      ts.isCallExpression(parent.parent) &&
      parent.parent.expression === parent &&
      Signature.of(types, parent.parent);
    if (call)
      return (
        !mayEndItsObject(types, call.declaration) &&
        !isLazy(types, call.result) &&
        call.result !== types.checker.getTypeAtLocation(node)
      );
    const type = types.checker.getTypeAtLocation(parent);
    return isMember(parent.parent)
      ? isMereUse(types, parent, depth)
      : !canStandForWhole(types, type);
  }
  if (ts.isCallExpression(parent) && parent.expression !== node) {
    const callee = Signature.of(types, parent)?.declaration;
    const index = parent.arguments.indexOf(node as ts.Expression);
    return (
      INSPECTING.test(parent.expression.getText()) ||
      (!!callee && onlyUses(types, callee, index, depth + 1))
    );
  }
  const isCompared =
    ts.isBinaryExpression(parent) &&
    /^([!=]==?|instanceof|in)$/.test(parent.operatorToken.getText());
  return (
    isCompared ||
    ts.isIfStatement(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isTypeOfExpression(parent)
  );
}
