// A test that expects an error breaks the rules on purpose.
import { callWith, isClosure, nameOf, type Node } from "./estree.js";

const THROWS = /^(throws?(Async)?|rejects|rejected(With)?|toThrow\w*|assert(Throws|Rejects)\w*)$/;

/** Whether `node` is a call such as `assert.throws(…)`, or the `expect(…)` of `.toThrow()`. */
export function assertsError(node: Node): boolean {
  if (node.type !== "CallExpression") return false;
  const { callee } = node;
  const name = nameOf(callee);
  const isExpect =
    name === "expect" || (callee.type === "MemberExpression" && nameOf(callee.object) === "expect");
  if (!isExpect) return THROWS.test(name) && !name.startsWith("rejected") && name !== "throw";
  for (let link: Node = node.parent; link.type === "MemberExpression"; link = link.parent) {
    if (nameOf(link) === "not") return false;
    if (THROWS.test(nameOf(link))) return true;
  }
  return false;
}

/** Whether `node` is a `try` block that fails the test if it gets to its end. */
function mustThrow(node: Node): boolean {
  if (node.type !== "BlockStatement" || node.parent.type !== "TryStatement") return false;
  const last = node.parent.handler && node.parent.block === node && node.body.at(-1);
  const call = last && last.type === "ExpressionStatement" && last.expression;
  return (
    !!call && call.type === "CallExpression" && /^(fail|unreachable)$/.test(nameOf(call.callee))
  );
}

/** Whether the code in `node` is meant to throw. `readsOf` gives the uses of a function's name. */
export function isMeantToThrow(node: Node, readsOf: (name: Node) => Node[]): boolean {
  if (!isClosure(node)) return assertsError(node) || mustThrow(node);
  const name = node.parent.type === "VariableDeclarator" ? node.parent.id : node.id;
  const reads = name ? readsOf(name) : [];
  return reads.length > 0 && reads.every((read) => assertsError(callWith(read) ?? read));
}
