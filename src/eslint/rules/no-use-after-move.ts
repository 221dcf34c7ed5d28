import { defineRule, lineOf } from "./rule.js";

export const noUseAfterMove = defineRule({
  description: "Disallow using an owner after it was moved or dropped",
  messages: {
    dead: "E0382: use of `{{name}}`, which was {{ended}} on line {{line}}.",
    looped: "E0382: `{{name}}` was {{ended}} on line {{line}}, in an earlier round of the loop.",
    twice:
      "E0382: `{{name}}` is gone here if `{{method}}` has run. Call its `[Symbol.dispose]()`, which allows that.",
  },
  *reports({ handles }) {
    for (const { kind, node, name, method } of handles.fields)
      if (kind === "dropped twice") yield { node, messageId: "twice", data: { name, method } };
    for (const { end, use } of handles.deadUses) {
      if (end.action === "release") continue;
      const ended = end.action === "move" ? "moved" : "dropped";
      const looped = use === end;
      yield {
        node: use.node,
        messageId: looped ? "looped" : "dead",
        data: { name: end.place.name, ended, line: lineOf(end) },
      };
    }
  },
});
