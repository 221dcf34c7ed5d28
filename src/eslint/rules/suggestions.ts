import type { TSESLint } from "@typescript-eslint/utils";
import { consumes, type Debt, type Flow } from "../graph/flow.js";
import type { Node } from "../syntax/estree.js";

/** The `const` that can become `using`: it declares nothing else, and its value stays here. */
function keywordOf(flow: Flow, { start, what, maybe }: Debt): [number, number] | undefined {
  const place = start?.place;
  const declarator = place?.node.parent;
  if (!place || maybe || what === "close" || declarator?.type !== "VariableDeclarator")
    return undefined;
  const { kind, declarations, range } = declarator.parent;
  const canAwait = !("async" in flow.node) || flow.node.async;
  const leaves = flow
    .mentions(place)
    .some((step) => step.kind === "escape" || (place.disposable && consumes(step)));
  const fits = kind === "const" && declarations.length === 1 && !leaves;
  return fits && (what !== "async" || canAwait) ? [range[0], range[0] + kind.length] : undefined;
}

/** The keyword that would pay `debt`, and the suggestion to write it where that is safe. */
export function suggestUsing(flow: Flow, debt: Debt) {
  const data = { using: debt.what === "async" ? "await using" : "using" };
  const keyword = keywordOf(flow, debt);
  const fix: TSESLint.ReportFixFunction = (fixer) => fixer.replaceTextRange(keyword!, data.using);
  return { data, suggest: keyword && [{ messageId: "using" as const, data, fix }] };
}

/** The suggestion to await the promise at `node`, where that is returned from an async function. */
export function suggestAwait({ node: fn }: Flow, node: Node) {
  const fix: TSESLint.ReportFixFunction = (fixer) => fixer.insertTextBefore(node, "await ");
  const fits =
    "async" in fn &&
    fn.async &&
    node.parent?.type === "ReturnStatement" &&
    /^(Identifier|(Call|Member|New)Expression)$/.test(node.type);
  return fits ? [{ messageId: "await" as const, fix }] : undefined;
}
