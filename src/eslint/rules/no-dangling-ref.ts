import { defineRule, lineOf } from "./rule.js";

export const noDanglingRef = defineRule({
  description: "Disallow a reference, guard or view that outlives what it borrows from",
  messages: {
    returned:
      "E0597: `{{name}}` from line {{line}} does not live long enough: it ends when the function returns. Move or clone it, or return plain data.",
    pending:
      "E0597: `{{name}}` from line {{line}} does not live long enough: it ends before this promise settles. Use `return await`.",
    abandoned:
      "E0597: `{{name}}` does not live long enough: it ends on line {{line}}, and nothing waits for this work, which needs it. Await the work, or move the owner into it.",
    outlived:
      "E0597: `{{name}}` does not live long enough: it ends on line {{line}}, but `{{holder}}` keeps this borrow{{use}}.",
    released: "E0597: use of `{{name}}`, which was released on line {{line}}.",
  },
  *reports({ handles }) {
    for (const { end, use } of handles.deadUses) {
      if (end.action !== "release") continue;
      const data = { name: end.place.name, line: lineOf(end) };
      yield { node: use.node, messageId: "released", data };
    }
    for (const { how, node, place, line, holder, used } of handles.escapes) {
      const use = used ? ` and is used on line ${used}` : "";
      yield { node, messageId: how, data: { name: place.name, line, holder: holder?.name, use } };
    }
  },
});
