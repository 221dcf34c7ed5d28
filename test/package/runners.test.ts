// Real test runners on small projects, set up as the manual says.
import { transformSync } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, inject, test } from "vitest";
import { fileIn } from "../docs/examples.js";
import { run } from "./run.js";

const inProject = (...path) => join(inject("project"), ...path);
const tool = (folder, path, ...args) =>
  run(inProject(folder), process.execPath, inProject("node_modules", path), ...args);

/**
 * Checks `[name, message]` of each test in `file`. Just those named "fails … word" have a message,
 * which names the line that ends in "// word".
 */
function expectResults(file, results) {
  const source = readFileSync(inProject(file), "utf8");
  const names = [...source.matchAll(/^test[.\w]*\("([^"]+)"/gm)].map(([, name]) => name);
  expect(results.map(([name]) => name).sort()).toEqual(names.sort());
  for (const [name, message] of results) {
    const mark = `// ${name.split(" ").at(-1)}`;
    const line = source.split("\n").findIndex((text) => text.endsWith(mark)) + 1;
    if (name.startsWith("fails"))
      expect.soft(message, name).toContain(`${basename(file)}:${line}:`);
    else expect.soft(message, name).toBeFalsy();
  }
}

/** Reads Jest's JSON report, which Vitest writes too. Stack frames do not count as naming a line. */
const resultsOf = ({ stdout }) =>
  JSON.parse(stdout).testResults[0].assertionResults.map(({ title, failureMessages }) => [
    title,
    failureMessages.join("\n").replace(/^ +at .*/gm, ""),
  ]);

test("Vitest fails each test that leaks, and names the line", async () => {
  const config = "vitest.config.ts";
  writeFileSync(inProject("vitest", config), fileIn("docs/testing.md", config));
  const report = await tool("vitest", "vitest/vitest.mjs", "run", "--reporter=json");
  expectResults("vitest/lifetimes.test.ts", resultsOf(report));
});

test("Vitest's matchers come with their types", async () => {
  expect(await tool("vitest", "typescript/bin/tsc")).toMatchObject({ code: 0, stdout: "" });
});

test("Jest, as CommonJS, fails each test that leaks, and names the line", async () => {
  const setup = fileIn("docs/testing.md", "jest.setup.ts");
  const { code } = transformSync(setup, { loader: "ts", format: "cjs" });
  writeFileSync(inProject("jest/setup.cjs"), code);
  const config = JSON.stringify({ setupFilesAfterEnv: ["./setup.cjs"], testRegex: "test.cjs$" });
  const report = await tool("jest", "jest/bin/jest.js", "--json", "--config", config);
  expectResults("jest/lifetimes.test.cjs", resultsOf(report));
});

test("node --test fails each test that leaks, and names the line", async () => {
  const args = ["--test", "--test-reporter=./reporter.js", "lifetimes.test.js"];
  const { stdout } = await run(inProject("node-test"), process.execPath, ...args);
  const lines = stdout.trim().split("\n");
  expectResults(
    "node-test/lifetimes.test.js",
    lines.map((line) => JSON.parse(line)),
  );
});
