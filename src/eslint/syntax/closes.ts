// Finding where a function closes an object by hand.
import type { TSESLint } from "@typescript-eslint/utils";
import {
  contains,
  enclosing,
  isCallee,
  isLoop,
  nameOf,
  withWrappers,
  type Node,
} from "./estree.js";
import { CLEARING, CLOSERS, RELEASE_FUNCTION } from "./names.js";
import { CALLING } from "../types/resources.js";

/** Whether a function of that name closes its argument. */
export const isClosingFunction = (name: string): boolean =>
  CLEARING.has(name) || name === "closeSync";

/** The call that closes the variable which `use` reads, with the name of what closes it. */
export function closeAt(use: Node): { call: Node; closer: string } | undefined {
  const node = withWrappers(use);
  const parent = node.parent!;
  if (parent.type === "MemberExpression" && isCallee(parent) && CLOSERS.has(nameOf(parent)))
    return { call: parent.parent, closer: nameOf(parent) };
  if (parent.type !== "CallExpression") return undefined;
  if (parent.callee === node)
    return RELEASE_FUNCTION.test(nameOf(use)) ? { call: parent, closer: CALLING } : undefined;
  const closer = nameOf(parent.callee);
  return isClosingFunction(closer) ? { call: parent, closer } : undefined;
}

/** Whether the result of `call` is thrown away, or is only waited for. One that is used is a getter's. */
export function isCommand(call: Node): boolean {
  const parent = withWrappers(call).parent!;
  if (
    parent.type === "AwaitExpression" ||
    (parent.type === "UnaryExpression" && parent.operator === "void")
  )
    return isCommand(parent);
  if (parent.type === "MemberExpression" && nameOf(parent) === "catch")
    return isCommand(parent.parent);
  return parent.type === "ExpressionStatement";
}

/** Whether `node` is in the same function as the variable `name`, and under no condition that this is not. */
export function isUnconditionalFor(node: Node, name: Node): boolean {
  for (const [parent, child] of enclosing(node)) {
    if (contains(parent, name)) return true;
    const isNullTest =
      parent.type === "IfStatement" &&
      child === parent.consequent &&
      nameOf(parent.test) === nameOf(name);
    const branches = /^(If|Switch)Statement$|^(Conditional|Logical)Expression$|^CatchClause$/.test(
      parent.type,
    );
    if ((branches && !isNullTest) || isLoop(parent)) return false;
  }
  return false;
}

/**
 * Whether a close shows that the variable `name` is meant to be closed on every path. One under a
 * condition does not, as in `if (failed) socket.destroy()`, unless it clears a timer.
 */
export const promisesClose = (call: Node, closer: string, name: Node): boolean =>
  CLEARING.has(closer)
    ? [...enclosing(call)].some(([parent]) => contains(parent, name))
    : isUnconditionalFor(call, name);

const takesMember = (use: Node, name: string): boolean =>
  use.parent?.type === "MemberExpression" && nameOf(use.parent) === name;

/** Whether `use` calls `unref`. A timer then holds nothing up, and need not be cleared. */
export const isUnref = (use: Node): boolean => takesMember(use, "unref");

/**
 * Whether `use` is the `read()` of a loop that has no way out but the end of the stream. A reader
 * that gets there holds nothing.
 */
export function readsToEnd(use: Node, source: Readonly<TSESLint.SourceCode>): boolean {
  if (!takesMember(use, "read")) return false;
  const loop = [...enclosing(use)].find(([parent]) => isLoop(parent))?.[0];
  const exits =
    loop &&
    source
      .getTokens(loop)
      .filter(({ type, value }) => type === "Keyword" && /^(break|return|yield)$/.test(value));
  return !!exits && exits.length <= 1;
}
