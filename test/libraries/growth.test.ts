// `assertNoGrowth` finds nothing in correct programs, under each runner's set-up and a watch of all kinds.
// Each try of a program takes the next runner and version of Node. `TRIES=10` gives a long run.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { NODES } from "../package/nodes.js";
import { run } from "../package/run.js";
import { load } from "./support.js";

const tool = (path) => join(inject("project"), "node_modules", path);
const TIMEOUT = 100_000;

const RUNNERS = {
  Vitest: [tool("vitest/vitest.mjs"), "run", "--globals", `--testTimeout=${TIMEOUT}`],
  Jest: [tool("jest/bin/jest.js"), `--testTimeout=${TIMEOUT}`],
  Mocha: [
    tool("mocha/bin/mocha.js"),
    "-r",
    "ownership-ts/mocha",
    "-r",
    "./watch.cjs",
    "-t",
    TIMEOUT,
    "a.test.js",
  ],
  "node --test": ["--import=ownership-ts/node-test", "--import=./watch.cjs", "--test", "a.test.js"],
};

const filesFor = (program) => ({
  "package.json":
    '{ "jest": { "setupFilesAfterEnv": ["ownership-ts/jest", "./watch.cjs"], "transform": {} } }',
  "vitest.config.mjs":
    'export default { test: { setupFiles: ["ownership-ts/vitest", "./watch.cjs"] } };',
  "watch.cjs": 'require("ownership-ts/testing").watchBuiltins({ kinds: "all" });',
  "a.test.js": `(globalThis.it ?? require("node:test").it)("does not grow", async () => {
    const ends = [];
    const fn = await require("../programs.cjs")["${program}"]((end) => ends.push(end));
    try {
      await require("ownership-ts/testing").assertNoGrowth(fn);
    } finally {
      for (const end of ends.reverse()) await end();
    }
  });`,
});

const settings = [NODES[0], NODES.at(-1)].flatMap(([version, node]) =>
  Object.keys(RUNNERS).map((runner) => ({ runner, version, node })),
);
const tries = Array.from({ length: Number(process.env.TRIES ?? 1) }, (_, round) =>
  Object.keys(load("./programs.cjs")).map((program, at) => ({
    program,
    ...settings[(at + round) % settings.length],
  })),
);
const postgres = Object.entries(inject("postgres")).map((entry) => entry.join("="));

test.each(tries.flat())(
  "$program under $runner on Node $version",
  async ({ program, runner, node }) => {
    const folder = mkdtempSync(join(inject("project"), "growth-"));
    for (const [name, text] of Object.entries(filesFor(program)))
      writeFileSync(join(folder, name), text);
    const { code, stdout, stderr } = await run(
      folder,
      "env",
      ...postgres,
      node,
      ...RUNNERS[runner],
    );
    expect(code, stdout + stderr).toBe(0);
  },
);
