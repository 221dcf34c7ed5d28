import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { defineRule } from "./rule.js";
import type { Node } from "../syntax/estree.js";

/** Wraps `node` in `unchecked`, and imports that if the file does not. */
function* wrap(fixer: TSESLint.RuleFixer, node: Node, { body }: TSESTree.Program) {
  const named = body
    .filter((statement) => statement.type === "ImportDeclaration")
    .filter(({ source, importKind }) => source.value === "ownership-ts" && importKind !== "type")
    .flatMap(({ specifiers }) => specifiers.filter((each) => each.type === "ImportSpecifier"));
  const known = named.find(({ imported }) => "name" in imported && imported.name === "unchecked");
  if (!known && named.length) yield fixer.insertTextAfter(named.at(-1)!, ", unchecked");
  else if (!known)
    yield fixer.insertTextBefore(body[0], 'import { unchecked } from "ownership-ts";\n');

  const isShorthand = node.parent?.type === "Property" && node.parent.shorthand;
  const key = isShorthand && node.type === "Identifier" ? `${node.name}: ` : "";
  yield fixer.insertTextBefore(node, `${key}${known?.local.name ?? "unchecked"}(`);
  yield fixer.insertTextAfter(node, ")");
}

export const requireUnchecked = defineRule({
  description: "Require `unchecked()` where a view goes to code that cannot use a proxy",
  hasSuggestions: true,
  messages: {
    view: "This is a view, and `{{callee}}` needs the real object. Wrap it in `unchecked()`.",
    wrap: "Wrap it in `unchecked()`.",
  },
  *reports({ flow, source }) {
    for (const { node, callee, variable } of flow.exposures) {
      if (variable?.bare) continue;
      yield {
        node,
        messageId: "view",
        data: { callee },
        suggest: [{ messageId: "wrap", fix: (fixer) => wrap(fixer, node, source.ast) }],
      };
    }
  },
});
