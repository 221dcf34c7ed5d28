import { defineRule, lineOf, nameIn } from "./rule.js";
import { suggestUsing } from "./suggestions.js";

export const requireRelease = defineRule({
  description: "Require every guard to be released, and every resource to be dropped or passed on",
  hasSuggestions: true,
  messages: {
    guard: "This guard is not released on every path. Bind it with `using`.",
    owner:
      "This owner has a destructor, but is not dropped or moved on along every path. Bind it with `{{using}}`.",
    rejection: "This never ends if the `await` on line {{line}} throws. Bind it with `{{using}}`.",
    removal: "This takes an owner out of {{name}}, and nothing drops it.",
    "sync drop":
      "This owner has only an async destructor. End it with `await using` or `await dropAsync()`.",
    forgotten: "This does not drop `{{name}}`, which has a destructor.",
    overwritten: "This overwrites `{{name}}`, whose owner is then never dropped. Drop it first.",
    async: "Nothing waits for an async `[Symbol.dispose]`. Name it `[Symbol.asyncDispose]`.",
    using: "Declare it with `{{using}}`.",
  },
  *reports({ flow, handles, faults }) {
    for (const debt of handles.unpaid) {
      const { data, suggest } = suggestUsing(flow, debt);
      const { node, what, rejection } = debt;
      const messageId = rejection ? "rejection" : what === "guard" ? "guard" : "owner";
      yield { node, messageId, data: { ...data, line: lineOf(rejection ?? debt) }, suggest };
    }
    for (const fault of faults) {
      if (fault.kind === "removal" || fault.kind === "sync drop")
        yield { node: fault.node, messageId: fault.kind, data: { name: nameIn(fault) } };
    }
    for (const { kind, node, name } of handles.fields)
      if (kind !== "dropped twice") yield { node, messageId: kind, data: { name } };
    if (handles.asyncDispose) yield { node: flow.node.parent!, messageId: "async" };
  },
});
