import { defineRule } from "./rule.js";

export const noImplicitMove = defineRule({
  description: "Require `move()` where an owner gets a new name or is passed as an owner",
  hasSuggestions: true,
  messages: {
    named: "`{{name}}` gets a second name without a move, so both could use and drop it.",
    passed: "`{{name}}` is passed as an owner without a move, so the caller could still use it.",
    move: "Move it: `{{name}}.move()`.",
  },
  *reports({ flow }) {
    for (const { node, place, passed } of flow.aliases) {
      const data = { name: place.name };
      yield {
        node,
        messageId: passed ? "passed" : "named",
        data,
        suggest: [
          { messageId: "move", data, fix: (fixer) => fixer.insertTextAfter(node, ".move()") },
        ],
      };
    }
  },
});
