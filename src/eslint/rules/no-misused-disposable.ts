import { defineRule, lineOf } from "./rule.js";
import { suggestUsing } from "./suggestions.js";

export const noMisusedDisposable = defineRule({
  description: "Require a disposable to be disposed, and disallow using it afterwards",
  hasSuggestions: true,
  messages: {
    leaked: "This is not disposed or passed on along every path. Bind it with `{{using}}`.",
    disposed: "Use of `{{name}}`, which was disposed on line {{line}}.",
    returned:
      "`{{name}}` from line {{line}} is disposed when the function returns, but this still needs it.",
    pending:
      "`{{name}}` from line {{line}} is disposed before this promise settles. Use `return await`.",
    abandoned:
      "`{{name}}` is disposed on line {{line}}, and nothing waits for this work, which needs it.",
    outlived: "`{{name}}` is disposed on line {{line}}, but `{{holder}}` keeps it.",
    forgotten: "This does not dispose of `{{name}}`, which the class made.",
    async: "Nothing waits for an async `[Symbol.dispose]`. Name it `[Symbol.asyncDispose]`.",
    using: "Declare it with `{{using}}`.",
  },
  *reports({ flow, disposables }) {
    for (const debt of disposables.unpaid)
      yield { node: debt.node, messageId: "leaked", ...suggestUsing(flow, debt) };
    for (const { end, use } of disposables.deadUses) {
      const data = { name: end.place.name, line: lineOf(end) };
      yield { node: use.node, messageId: "disposed", data };
    }
    for (const { how, node, place, line, holder } of disposables.escapes)
      yield { node, messageId: how, data: { name: place.name, line, holder: holder?.name } };
    for (const { node, name } of disposables.fields)
      yield { node, messageId: "forgotten", data: { name } };
    if (disposables.asyncDispose) yield { node: flow.node.parent!, messageId: "async" };
  },
});
