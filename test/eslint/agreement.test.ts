import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readFixture } from "../conformance/fixture.js";
import {
  bindingPrograms,
  branchingBindingPrograms,
  branchingPrograms,
  parseAnswer,
  printTypeScript,
  rustSource,
  straightPrograms,
  TS_HEADER,
} from "../conformance/programs.js";
import { lint } from "./lint.js";
import { labelOf, marksIn, reported } from "./marks.js";

/** The messages for each program. Many share a file, as a file costs more than a function. */
function lintPrograms(programs) {
  const printed = programs.map((program, index) => printTypeScript(`p${index}`, program));
  const files = [];
  for (let at = 0; at < printed.length; at += 100) files.push(printed.slice(at, at + 100));
  return lint(files.map((texts) => [TS_HEADER, ...texts].join("\n"))).flatMap((messages, file) => {
    let end = TS_HEADER.split("\n").length;
    return files[file].map((text) => {
      const start = end;
      end += text.split("\n").length;
      return { text, messages: messages.filter(({ line }) => line > start && line <= end) };
    });
  });
}

test.each([
  ["straight", straightPrograms()],
  ["branching", branchingPrograms()],
  ["bindings", bindingPrograms()],
  ["branching-bindings", branchingBindingPrograms()],
])(
  "%s programs: none that rustc accepts is reported, and those that it rejects are",
  (name, programs) => {
    const answers = readFixture(name, rustSource(programs)).map(parseAnswer);
    const results = lintPrograms(programs).map((result, index) => ({
      ...result,
      ...answers[index],
    }));
    const accepted = results.filter(({ codes }) => !codes);
    const rejected = results.filter(({ codes }) => codes);
    const missed = rejected.filter(
      ({ codes, messages }) => !messages.some((message) => codes.includes(labelOf(message))),
    );

    expect(Math.min(accepted.length, rejected.length)).toBeGreaterThan(500);
    expect(accepted.filter(({ messages }) => messages.length).slice(0, 3)).toEqual([]);
    expect(missed.slice(0, 3)).toEqual([]);
  },
);

test("each teaching case that Rust rejects is reported on its line, and the others are clean", () => {
  const source = readFileSync(new URL("../conformance/teaching.test.ts", import.meta.url), "utf8");
  expect(marksIn(source)).toHaveLength(source.match(/^ +rejected\(/gm).length);
  expect(reported(lint([source])[0])).toEqual(marksIn(source));
});
