import { defineRule, lineOf } from "./rule.js";

export const noUseAfterMove = defineRule({
  description: "Disallow using an owner after it was moved or dropped",
  messages: {
    dead: "E0382: use of `{{name}}`, which was {{ended}} on line {{line}}.",
    looped: "E0382: `{{name}}` was {{ended}} on line {{line}}, in an earlier round of the loop.",
  },
  *reports({ deadUses }) {
    for (const { end, use } of deadUses) {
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
