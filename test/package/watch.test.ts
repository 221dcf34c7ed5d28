// The set-ups of all four runners, on one suite that leaks in each way.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { NODES } from "./nodes.js";
import { run } from "./run.js";

const folder = join(inject("project"), "watch");
const tool = (path) => join(inject("project"), "node_modules", path);
const source = readFileSync(join(folder, "suite.cjs"), "utf8").split("\n");
const lineOf = (mark) =>
  `suite.cjs:${source.findIndex((text) => text.endsWith(`// ${mark}`)) + 1}:`;

const NODE_TEST = [
  "--import=ownership-ts/node-test",
  "--test",
  "--test-reporter=tap",
  "node.test.js",
];
const JEST = [
  "--forceExit",

  "--config",
  '{ "setupFilesAfterEnv": ["ownership-ts/jest"], "testRegex": "jest.test" }',
];

const runnersOn = (node) => [
  [
    "Vitest",
    /× .*> (.*?)(?: \d+ms)?$/gm,
    node,
    tool("vitest/vitest.mjs"),
    "run",
    "--reporter=verbose",
    "vitest.test",
  ],
  ["Jest", /● (?!Test suite)(.*)/g, node, tool("jest/bin/jest.js"), ...JEST],
  [
    "Mocha",
    /^not ok \d+ (?!.*after all)(.*)/gm,
    node,
    tool("mocha/bin/mocha.js"),
    "--require=ownership-ts/mocha",
    "--reporter=tap",
    "mocha.test.js",
  ],
  ["node --test", /not ok \d+ - (?!.*node\.test\.js)(.*)/g, node, ...NODE_TEST],
];

test.each(
  NODES.flatMap(([version, node]) =>
    runnersOn(node).map(([name, ...rest]) => [`${name} on Node ${version}`, ...rest]),
  ),
)(
  "under %s, each leak is reported where it belongs, and the run ends",
  async (_, failures, ...command) => {
    writeFileSync(
      join(folder, "vitest.config.js"),
      'export default { test: { setupFiles: ["ownership-ts/vitest"] } };',
    );
    const { code, stdout, stderr } = await run(folder, ...command);
    const text = stdout + stderr;
    expect(
      [code > 0, [...new Set(Array.from(text.matchAll(failures), ([, name]) => name))]],
      text,
    ).toEqual([
      true,
      [
        "fails on a leaked owner",
        "fails on a leak in an older server's handler",
        "fails on a deadlock",
      ],
    ]);
    for (const mark of ["owner", "handler"])
      expect(text).toMatch(new RegExp(`made here: .*${lineOf(mark)}`));
    expect(text).toMatch(
      new RegExp(`the lock .b.[^]*is held from: [^]*waiting at: .*${lineOf("deadlock")}`),
    );
    expect(text).toContain("`ask()` is in flight");
    expect(text).toMatch(/3 leaks[^]*in the test: passes, and leaves watched objects/);
    expect(text).toMatch(new RegExp(`called from .*${lineOf("watched caller")}`));
    expect(text).toMatch(new RegExp(`opened here: .*${lineOf("watched interval")}`));
    expect(text).toContain("`FileHandle` was never closed");
  },
);
