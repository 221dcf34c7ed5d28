import { endsBefore } from "../checks/loans.js";
import { defineRule, lineOf } from "./rule.js";

export const noDanglingRef = defineRule({
  description: "Disallow a reference, guard or view that outlives what it borrows from",
  messages: {
    returned:
      "E0597: `{{name}}` from line {{line}} does not live long enough: it ends when the function returns. Move or clone it, or return plain data.",
    pending:
      "E0597: `{{name}}` from line {{line}} does not live long enough: it ends before this promise settles. Use `return await`.",
    outlived:
      "E0597: `{{name}}` does not live long enough: it ends on line {{line}}, but `{{holder}}` keeps this borrow{{use}}.",
    released: "E0597: use of `{{name}}`, which was released on line {{line}}.",
  },
  *reports({ flow, clashes, deadUses }) {
    for (const { end, use } of deadUses) {
      if (end.action !== "release") continue;
      yield {
        node: use.node,
        messageId: "released",
        data: { name: end.place.name, line: lineOf(end) },
      };
    }
    const returned = flow.steps.flatMap((step) =>
      step.place && endsBefore(step.place, step, flow) ? { step, place: step.place } : [],
    );
    for (const { step, loan, holder, use } of clashes) {
      if (step.kind === "return") returned.push({ step, place: loan.place });
      if (step.kind === "exit" || (step.kind === "access" && step.action === "release")) {
        const later =
          use && use.node !== loan.start.node ? ` and is used on line ${lineOf(use)}` : "";
        const data = {
          name: loan.place.name,
          line: step.node.loc.end.line,
          holder: holder.name,
          use: later,
        };
        yield { node: loan.start.node, messageId: "outlived", data };
      }
    }
    for (const { step, place } of returned) {
      const messageId = step.kind === "return" && step.promise ? "pending" : "returned";
      yield { node: step.node, messageId, data: { name: place.name, line: lineOf(place) } };
    }
  },
});
