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
  JSON.parse(stdout).testResults[0].assertionResults.map(({ title, status, failureMessages }) => [
    title,
    // Vitest keeps the messages of the tries before one that passed.
    status === "passed" ? "" : failureMessages.join("\n").replace(/^ +at .*/gm, ""),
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
  const config = JSON.stringify({
    setupFilesAfterEnv: ["./setup.cjs"],
    testRegex: "test.cjs$",
  });
  const report = await tool("jest", "jest/bin/jest.js", "--json", "--config", config);
  expectResults("jest/lifetimes.test.cjs", resultsOf(report));
});

const jest = (...args) => {
  writeFileSync(inProject("jest/jest.config.js"), fileIn("docs/testing.md", "jest.config.js"));
  return tool("jest", "jest/bin/jest.js", "--testRegex=(test|spec).cjs$", ...args);
};

test.each([
  ["node", "lifetimes.test.cjs"],
  ["node", "hooks.spec.cjs"],
  ["jsdom", "lifetimes.test.cjs"],
  ["jsdom", "hooks.spec.cjs"],
])("with the one-line set-up, Jest in %s fails each test of %s that leaks", async (env, file) => {
  const names = env === "jsdom" ? "^(?!.*from Node)" : "";
  expectResults(`jest/${file}`, resultsOf(await jest("--json", `--env=${env}`, file, "-t", names)));
});

test("Jest's matchers come with their types", async () => {
  expect(await tool("jest", "typescript/bin/tsc")).toMatchObject({ code: 0, stdout: "" });
});

test.each([
  ["forks", {}],
  ["vmThreads", { pool: "vmThreads" }],
  ["no isolation", { isolate: false }],
  ["the package inlined", { server: { deps: { inline: true } } }],
])("Vitest's hooks, fixtures and retries work with %s", async (name, options) => {
  const config = `${name.replace(/\W/g, "")}.config.js`;
  const settings = {
    oxc: { target: "es2022" },
    test: { setupFiles: ["ownership-ts/vitest"], ...options },
  };
  writeFileSync(inProject("hooks", config), `export default ${JSON.stringify(settings)};`);
  const args = [
    "run",
    "-c",
    config,
    "--reporter=json",
    "--reporter=dot",
    "--outputFile=report.json",
  ];
  const { stderr } = await tool("hooks", "vitest/vitest.mjs", ...args);
  const stdout = readFileSync(inProject("hooks/report.json"), "utf8");
  expectResults("hooks/hooks.test.ts", resultsOf({ stdout }));
  // Under `vmThreads` both scopes end at once, and Vitest stops at the first clean-up that fails.
  const scopes = options.pool ? ["(file|worker)"] : ["file", "worker"];
  for (const scope of scopes)
    expect(stderr).toMatch(new RegExp(`forgotten by a ${scope} fixture. was never dropped`));
});

/** Each test in `assertions` passes, or fails with both sides' data and with no error of ours. */
test.each([
  ["Vitest", () => tool("assertions", "vitest/vitest.mjs", "run", "vitest.test")],
  ["Jest", () => jest("--rootDir=../assertions", "jest.test")],
  [
    "Jest in a worker",
    () => jest("--rootDir=../assertions", "--workerIdleMemoryLimit=1GB", "jest.test"),
  ],
  [
    "node --test",
    () =>
      run(
        inProject("assertions"),
        process.execPath,
        "--test",
        "--test-reporter=spec",
        "node.test.js",
      ),
  ],
])("under %s a failed assertion shows the data", async (name, start) => {
  writeFileSync(
    inProject("assertions/vitest.config.ts"),
    fileIn("docs/testing.md", "vitest.config.ts"),
  );
  const { stdout, stderr } = await start();
  const text = stdout + stderr;
  const failures = text.split(/^ *(?:FAIL .* > |● |✖ )(?=(?:fails|passes) )/m).slice(1);
  expect(text).not.toMatch(/E0\d{3}|unserializable|PrettyFormatPluginError/);
  expect(failures.length).toBeGreaterThan(name === "node --test" ? 15 : 80);
  // Vitest lists the tests that have the same error one after the other, and then prints it once.
  for (const failure of failures.filter((text) => !/^fails .*\n$/.test(text))) {
    expect.soft(failure).toMatch(/^fails [^]*cases\.cjs:\d+/);
    expect
      .soft(failure.replace(/^.*(cases\.cjs|\|| {4}at ).*$/gm, ""))
      .toMatch(/41|52,[\s+]+("\d": )?49/);
  }
  expect(new Set(failures.map((failure) => /^[\w .]+\w/.exec(failure)[0])).size).toBe(
    Number(/FAILING (\d+)/.exec(text)[1]),
  );
});

const HANDLES = "Owned|Ref|guard|element|Vec|Slice|RustString|Str|Rc|record|array|instance";

test.each([
  ["Vitest", "toEqual", () => tool("assertions", "vitest/vitest.mjs", "run", "vitest.test")],
  ["Vitest", "toStrictEqual", () => tool("assertions", "vitest/vitest.mjs", "run", "vitest.test")],
  ["Jest", "toEqual", () => jest("--rootDir=../assertions", "jest.test")],
  [
    "Mocha",
    "deepStrictEqual",
    () => tool("assertions", "mocha/bin/mocha.js", "-r", "ownership-ts/mocha", "mocha.test.js"),
  ],
])("%s prints the diff of a failed %s after the scope has ended", async (name, how, start) => {
  writeFileSync(
    inProject("assertions/vitest.config.ts"),
    fileIn("docs/testing.md", "vitest.config.ts"),
  );
  const { stdout, stderr } = await start();
  const text = stdout + stderr;
  expect(text).not.toMatch(/no visual difference|serializes to the same string/);
  // Mocha prints the diff of `node:assert` first, and then its own.
  const parts = text.split(/^ *(?:FAIL .* > |● |\d+\) )(?=fails )/m);
  for (const kind of HANDLES.split("|")) {
    const at = parts.findLastIndex((part) => new RegExp(`^fails ${how} of ${kind}\\b`).test(part));
    // Vitest prints an error once for all the tests that have it.
    const failure = parts.slice(at).find((part) => !/^fails .*\n$/.test(part));
    const diff = name === "Mocha" ? failure.split("+ expected - actual")[1] : failure;
    expect.soft(diff, kind).toMatch(/^ *([-+]|Expected:).*42/m);
    expect.soft(diff, kind).toMatch(/^ *([-+]|Received:).*41/m);
  }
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
