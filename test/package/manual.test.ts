// The files and commands of the manual's set-ups, as they stand there.
import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { examplesIn, fileIn } from "../docs/examples.js";
import { NODES } from "./nodes.js";
import { run } from "./run.js";

const project = inject("project");
const suite = join(project, "manual/suite.cjs");
const blocks = examplesIn("docs/watch.md");
const files = blocks.flatMap(({ code }) => /^\/\/ (\S+\.[cm]js)\n/.exec(code)?.[1] ?? []);
const commands = blocks.flatMap(({ language, code }) =>
  language === "sh" ? code.trim().split("\n") : [],
);

/** How a test file gets its `test`. */
const HEADERS = {
  vitest: 'import { test } from "vitest"; import suite from "../suite.cjs";',
  jest: 'const suite = require("../suite.cjs");',
  mocha: 'const test = it; const suite = require("../suite.cjs");',
  jasmine: 'const test = it; const suite = require("../suite.cjs");',
  node: 'const { test } = require("node:test"); const suite = require("../suite.cjs");',
};

/** What ends a run that an ignored leak keeps alive. */
const ENDS = { jest: " --forceExit", mocha: " --exit", node: " --test-force-exit" };

/** Makes a project with the manual's files and a test file for each of `parts`. Gives its folder. */
function projectFor(runner, parts) {
  const folder = mkdtempSync(join(project, "manual/run-"));
  mkdirSync(join(folder, "test"));
  copyFileSync(suite, join(folder, "suite.cjs"));
  for (const name of files) writeFileSync(join(folder, name), fileIn("docs/watch.md", name));
  for (const part of parts)
    writeFileSync(
      join(folder, `test/${part}.test.${runner === "vitest" ? "js" : "cjs"}`),
      `${HEADERS[runner]} suite.${part}(test);`,
    );
  return folder;
}

/** `npx` only finds the program, and would take as long as the run. */
async function shell(folder, node, command) {
  const path = [dirname(node), join(project, "node_modules/.bin"), process.env.PATH].join(":");
  const { code, stdout, stderr } = await run(
    folder,
    "env",
    `PATH=${path}`,
    "sh",
    "-c",
    command.replace(/^npx /, ""),
  );
  return { code, text: stdout + stderr };
}

/** The kind and the line of each leak that `suite.cjs` marks. */
const markedLeaks = (hasDom) =>
  readFileSync(suite, "utf8")
    .split("\n")
    .flatMap((line, at) => {
      const [, kind, inDom] = /; \/\/ (\w+)( in a DOM)?$/.exec(line) ?? [];
      return kind && (hasDom || !inDom) ? `${kind} ${at + 1}` : [];
    });

const reportedLeaks = (text) =>
  Array.from(text.matchAll(/- `(\w+)` .*\n.*opened here: \S*?(?:suite\.cjs)?:(\d+)/g), (match) =>
    match.slice(1).join(" "),
  );

test("the manual has commands for each runner", () => expect(commands).toHaveLength(9));

describe.each(NODES)("on Node %s", (version, node) => {
  test.each(commands)("%s reports each leak, and its rules make the run pass", async (command) => {
    const runner = /\b(vitest|jest|mocha|node)\b/.exec(command)[1];
    const folder = projectFor(runner, ["empty", "clean", "leaky"]);
    const { code, text } = await shell(
      folder,
      node,
      command + (runner === "jest" ? ENDS.jest : ""),
    );
    expect([code, new Set(reportedLeaks(text))], text).toEqual([
      1,
      new Set(markedLeaks(/dom/.test(command))),
    ]);
    expect(text).not.toMatch(/cannot see|still in memory|leak check for|in the test: (?!.*leaves)/);
    // The second round is the same on each version.
    if (version !== NODES[0][0]) return;

    const rules = new Set(text.match(/ignoreLeaks\(.*\);/g));
    const imports = {
      "watch.mjs": 'import { ignoreLeaks } from "ownership-ts/testing";',
      "watch.cjs": 'const { ignoreLeaks } = require("ownership-ts/testing");',
    };
    for (const [name, line] of Object.entries(imports))
      appendFileSync(join(folder, name), [line, ...rules].join("\n"));
    expect(await shell(folder, node, command + (ENDS[runner] ?? ""))).toMatchObject({ code: 0 });
  });

  test("under Jasmine, only the tests that leak fail", async () => {
    const folder = projectFor("jasmine", ["empty", "clean", "leaky"]);
    writeFileSync(join(folder, "leaks.mjs"), fileIn("docs/testing.md", "leaks.mjs"));
    const { text } = await shell(
      folder,
      node,
      "jasmine --random=false --helper=leaks.mjs test/*.cjs",
    );
    expect(text).toMatch(/1\) leaves timers[^]*suite\.cjs[^]*4 specs, 1 failure/);
  });
});

// They read the heap, which is too large in the process that runs the other examples.
const growthExamples = ["README.md", "docs/memory.md", "src/testing/growth/assert-no-growth.ts"]
  .flatMap(examplesIn)
  .filter(({ language, code }) => language === "mjs" && code.includes("assertNoGrowth("));

test.each(growthExamples)(
  "the example of `assertNoGrowth` at $place does what it claims",
  async ({ code, output = "" }) => {
    const folder = mkdtempSync(join(project, "manual/run-"));
    writeFileSync(join(folder, "app.mjs"), code);
    const main = 'import("./app.mjs").catch((error) => console.log(String(error)))';
    const { stdout, stderr } = await run(folder, process.execPath, "-e", main);
    const printed = (stdout + stderr).replaceAll(`${folder}/`, "").trim();
    const withoutCount = (text) => text.replace(/[\d,]+ runs/, "runs");
    expect(withoutCount(printed)).toBe(withoutCount(output));
  },
);
