import { conflictCode } from "../../errors/messages.js";
import { defineRule, lineOf, nameIn } from "./rule.js";

export const noConflictingBorrow = defineRule({
  description: "Disallow what conflicts with a borrow that is still in use",
  messages: {
    conflict:
      "{{code}}: cannot {{action}} `{{name}}` because it is borrowed as {{mode}} on line {{line}}, {{until}}.",
    shared: "{{code}}: cannot {{action}} `{{name}}`, which is a shared borrow from line {{line}}.",
    immutable: "{{code}}: cannot {{action}} `{{name}}`, which is immutable since line {{line}}.",
    "move out":
      "E0507: cannot move or drop what is reached through a view of {{name}}. Take it out first, as with `take`, `replace`, `pop` or `intoFields`.",
    "partial move": "E0509: cannot move the fields out of {{name}}, which has a destructor.",
  },
  *reports({ flow, conflicts, faults }) {
    for (const { node, action, place, immutable } of flow.refusals) {
      const assigns = immutable && action === "assign to" ? "E0384" : "E0594";
      const code = action.startsWith("assign") ? assigns : "E0596";
      const data = { code, action, name: place.name, line: lineOf(place) };
      yield { node, messageId: immutable ? "immutable" : "shared", data };
    }
    for (const fault of faults) {
      const { kind, node } = fault;
      if (kind === "move out" || kind === "partial move")
        yield { node, messageId: kind, data: { name: nameIn(fault) } };
    }
    for (const { step, loan, holder, use } of conflicts) {
      if (step.kind !== "access" || step.action === "check" || step.action === "peek") continue;
      const action = step.action === "dispose" ? "drop" : step.action;
      const mutable = loan.mode === "mutable";
      const data = {
        code: conflictCode(action, mutable ? "mutable" : "shared"),
        action,
        name: loan.place.name,
        mode: mutable ? "mutable" : "immutable",
        line: lineOf(loan.start),
        until: holder.unawaited
          ? "and nothing has waited for that yet"
          : use
            ? `and that borrow is used on line ${lineOf(use)}`
            : `and the guard \`${holder.name}\` is still held`,
      };
      yield { node: step.node, messageId: "conflict", data };
    }
  },
});
