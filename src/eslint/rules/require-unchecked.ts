import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { defineRule } from "./rule.js";
import { contains, type Node } from "../syntax/estree.js";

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
  description: "Disallow a view or a handle where the real value is meant",
  hasSuggestions: true,
  messages: {
    view: "This is a view, and `{{callee}}` needs the real object. Wrap it in `unchecked()`.",
    wrap: "Wrap it in `unchecked()`.",
    key: "JavaScript compares this handle by identity, so equal contents will not match. Use {{instead}}.",
    compared: "`{{operator}}` compares a handle by identity, and never by its text. Use `equals`.",
    views:
      "These views come from different handles, so `{{operator}}` can tell them apart where they show one object. Use `same(a, b)`.",
    owner:
      "This makes a second owner of the same object. Use `move()` or `clone()` on the first, or `intoInner()`.",
    lock: "This makes a second lock, with data of its own. To share one lock, put it in an `Rc` and clone that.",
    string: "Use its `toString()`.",
    equals: "Compare with `equals`.",
  },
  *reports({ flow, source }) {
    for (const { node, isText, operation } of flow.comparisons) {
      const operand = /^(Identifier|(Call|Member)Expression|TSNonNullExpression)$/.test(node.type)
        ? source.getText(node)
        : `(${source.getText(node)})`;
      if (operation) {
        const { left, right, operator } = operation;
        const text = `${operator === "!==" ? "!" : ""}${operand}.equals(${source.getText(contains(left, node) ? right : left)})`;
        const fix: TSESLint.ReportFixFunction = (fixer) => fixer.replaceText(operation, text);
        yield {
          node: operation,
          messageId: "compared",
          data: { operator },
          suggest: [{ messageId: "equals", fix }],
        };
      } else {
        const fix: TSESLint.ReportFixFunction = (fixer) =>
          fixer.replaceText(node, `${operand}.toString()`);
        const data = { instead: isText ? "`toString()`" : "a plain value, such as a string" };
        yield {
          node,
          messageId: "key",
          data,
          suggest: isText ? [{ messageId: "string", fix }] : [],
        };
      }
    }
    for (const node of flow.viewComparisons)
      yield { node, messageId: "views", data: { operator: node.operator } };
    for (const { node, what } of flow.seconds) yield { node, messageId: what };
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
