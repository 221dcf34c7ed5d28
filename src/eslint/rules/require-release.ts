import type { Debt, Flow } from "../flow/flow.js";
import { defineRule } from "./rule.js";

/** The `const` that can become `using`: it declares nothing else, and its value stays here. */
function keywordOf(flow: Flow, { start, what }: Debt): [number, number] | undefined {
  const place = start?.place;
  const declarator = place?.node.parent;
  if (!place || declarator?.type !== "VariableDeclarator") return undefined;
  const { kind, declarations, range } = declarator.parent;
  const canAwait = !("async" in flow.node) || flow.node.async;
  const leaves = flow.mentions(place).some((step) => step.kind === "escape");
  const fits = kind === "const" && declarations.length === 1 && !leaves;
  return fits && (what !== "async" || canAwait) ? [range[0], range[0] + kind.length] : undefined;
}

export const requireRelease = defineRule({
  description: "Require every guard to be released, and every resource to be dropped or passed on",
  hasSuggestions: true,
  messages: {
    guard: "This guard is not released on every path. Bind it with `using`.",
    owner:
      "This owner has a destructor, but is not dropped or moved on along every path. Bind it with `{{using}}`.",
    using: "Declare it with `{{using}}`.",
  },
  *reports({ flow, unpaid }) {
    for (const debt of unpaid) {
      const data = { using: debt.what === "async" ? "await using" : "using" };
      const keyword = keywordOf(flow, debt);
      yield {
        node: debt.node,
        messageId: debt.what === "guard" ? "guard" : "owner",
        data,
        suggest: keyword && [
          { messageId: "using", data, fix: (fixer) => fixer.replaceTextRange(keyword, data.using) },
        ],
      };
    }
  },
});
