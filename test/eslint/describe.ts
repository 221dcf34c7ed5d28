import { describe, expect, test } from "vitest";
import { compile, typeErrors } from "../compile.js";
import { lint } from "./lint.js";
import { marksIn, reported } from "./marks.js";

/** The file that has `body` as its async function. */
export const sourceOf = (header, body) => `${header}\nexport async function main() {${body}\n}`;

/** A test for each case in `groups`: it compiles, and gets exactly the reports that it marks. */
export function describeCases(header, groups) {
  describe.each(Object.entries(groups))("%s", (_, cases) => {
    const sources = Object.values(cases).map((body) => sourceOf(header, body));
    const messages = lint(sources);

    test("the cases compile", () => {
      const { program, names } = compile(sources);
      expect(names.flatMap((name) => typeErrors(program, name))).toEqual([]);
    });

    test.each(Object.keys(cases).map((name, index) => [name, index]))("%s", (_, index) => {
      const lines = sources[index].split("\n");
      const quoted = (marks) => marks.map((mark) => `${mark} ${lines[parseInt(mark) - 1].trim()}`);
      expect(quoted(reported(messages[index]))).toEqual(quoted(marksIn(sources[index])));
    });
  });
}
