import { conflictCode } from "../../errors/messages.js";
import { defineRule, lineOf } from "./rule.js";

export const noConflictingBorrow = defineRule({
  description: "Disallow what conflicts with a borrow that is still in use",
  messages: {
    conflict:
      "{{code}}: cannot {{action}} `{{name}}` because it is borrowed as {{mode}} on line {{line}}, {{until}}.",
    shared: "{{code}}: cannot {{action}} `{{name}}`, which is a shared borrow from line {{line}}.",
  },
  *reports({ flow, clashes }) {
    for (const { node, action, place } of flow.refusals) {
      const code = action.startsWith("assign") ? "E0594" : "E0596";
      yield {
        node,
        messageId: "shared",
        data: { code, action, name: place.name, line: lineOf(place) },
      };
    }
    for (const { step, loan, holder, use } of clashes) {
      if (step.kind !== "access" || step.action === "check" || step.action === "release") continue;
      const mutable = loan.mode === "mutable";
      const data = {
        code: conflictCode(step.action, mutable),
        action: step.action,
        name: loan.place.name,
        mode: mutable ? "mutable" : "immutable",
        line: lineOf(loan.start),
        until: use
          ? `and that borrow is used on line ${lineOf(use)}`
          : `and the guard \`${holder.name}\` is still held`,
      };
      yield { node: step.node, messageId: "conflict", data };
    }
  },
});
