// Where each runner's own ways could make a verdict fall too early, too late or on the wrong test.
import { spawn } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { NODES } from "./nodes.js";
import { output, run } from "./run.js";

const folder = join(inject("project"), "setups");
const tool = (path) => join(inject("project"), "node_modules", path);
const PASSES = { code: 0 };

function placeOf(file, mark) {
  const lines = readFileSync(join(folder, file), "utf8").split("\n");
  return `${file}:${lines.findIndex((line) => line.endsWith(`// ${mark}`)) + 1}:`;
}

describe.each(NODES)("on Node %s", (_, node) => {
  const NODE_TEST = [node, "--import=ownership-ts/node-test", "--test"];
  const JEST = [
    node,
    tool("jest/bin/jest.js"),
    "--setupFilesAfterEnv=ownership-ts/jest",
    "--rootDir=.",
    "--testRegex=jest.cjs$",
  ];

  test.each([
    ["filtered.node.js", "--test-name-pattern=skipped"],
    ["filtered.node.js", "--test-name-pattern=nothing"],
    ["awaited.node.js", "--no-warnings"],
    ["suites.node.js", "--no-warnings"],
  ])("node --test passes %s with %s", async (file, flag) => {
    expect(await run(folder, ...NODE_TEST, flag, file)).toMatchObject(PASSES);
  });

  test("node --test puts a leak after a top-level `await` in its JUnit report", async () => {
    const { code, stdout } = await run(
      folder,
      "env",
      "LEAK=1",
      ...NODE_TEST,
      "--test-reporter=junit",
      "awaited.node.js",
    );
    expect([code, stdout]).toEqual([1, expect.stringMatching(/<failure[^>]*1 leak/)]);
    expect(stdout).toContain(placeOf("awaited.node.js", "late"));
  });

  test("node --test --watch checks", async () => {
    const [command, ...args] = [...NODE_TEST, "--watch", "awaited.node.js"];
    const child = spawn(command, args, { cwd: folder, env: { LEAK: "1" }, timeout: 20_000 });
    let text = "";
    for await (const chunk of child.stdout) if ((text += chunk).includes("ignoreLeaks")) break;
    child.kill();
    expect(text).toContain(placeOf("awaited.node.js", "late"));
  });

  test("Jest runs and checks each form of test", async () => {
    const { stdout } = await run(folder, ...JEST, "--json", "forms");
    const results = JSON.parse(stdout).testResults[0].assertionResults;
    expect(results).toHaveLength(5);
    for (const { title, failureMessages } of results) {
      const place = placeOf("forms.jest.cjs", title.split(" ").at(-1));
      expect(failureMessages, title).toEqual(
        title.startsWith("fails") ? [expect.stringContaining(place)] : [],
      );
    }
  });

  test("Jest takes off the hooks of a file whose tests are all skipped", async () => {
    const { stdout } = await run(
      folder,
      ...JEST,
      "--globalTeardown=./teardown.cjs",
      "-i",
      "skipped",
    );
    expect(stdout).toContain("hooked: false");
  });

  test.each([
    ["node --test", ...NODE_TEST, "--experimental-test-coverage", "collected.node.js"],
    ["Jest", ...JEST, "--coverage", "--testTimeout=60000", "collected"],
    [
      "Mocha",
      "env",
      "NODE_V8_COVERAGE=coverage",
      node,
      tool("mocha/bin/mocha.js"),
      "--require=ownership-ts/mocha",
      "--timeout=60000",
      "collected.mocha.js",
    ],
    ["Vitest", node, tool("vitest/vitest.mjs"), "run", "--coverage"],
  ])("under %s, what nothing holds is collected", async (_, ...command) => {
    const settings = {
      setupFiles: ["ownership-ts/vitest"],
      include: ["*.vitest.js"],
      testTimeout: 60_000,
    };
    writeFileSync(
      join(folder, "vitest.config.js"),
      `export default ${JSON.stringify({ test: settings })};`,
    );
    const { code, stdout, stderr } = await run(folder, ...command);
    expect(code, stdout + stderr).toBe(0);
  });

  test("Vitest without isolation hooks a function once for all files", async () => {
    const many = join(folder, "many");
    mkdirSync(many, { recursive: true });
    const setup =
      'import { watchBuiltins } from "ownership-ts/testing"; watchBuiltins({ kinds: "all" });';
    const file = `import fs from "node:fs"; import { expect, test } from "vitest";
      test("opens", async () => {
        for (let round = 0; round < 50; round++) await Promise.all([fs.opendirSync(".").close(), (await fs.promises.opendir(".")).close()]);
        expect((globalThis.first ??= fs.opendirSync)).toBe(fs.opendirSync);
      });`;
    const settings = {
      setupFiles: ["ownership-ts/vitest", "./setup.js"],
      isolate: false,
      maxWorkers: 1,
    };
    writeFileSync(join(many, "setup.js"), setup);
    writeFileSync(
      join(many, "vitest.config.js"),
      `export default ${JSON.stringify({ test: settings })};`,
    );
    for (let at = 0; at < 20; at++) writeFileSync(join(many, `${at}.test.js`), file);
    expect(await run(many, node, tool("vitest/vitest.mjs"), "run")).toMatchObject(PASSES);
  });
});

test.each(["3.2.4", "4.0.18"])("Vitest %s reports each leak where it belongs", async (version) => {
  const older = join(inject("project"), "..", `vitest-${version}`);
  cpSync(join(inject("project"), "watch"), older, { recursive: true });
  writeFileSync(join(older, "package.json"), '{ "type": "module" }');
  writeFileSync(
    join(older, "vitest.config.js"),
    'export default { test: { setupFiles: ["ownership-ts/vitest"] } };',
  );
  const suite = readFileSync(join(older, "vitest.test.js"), "utf8");
  writeFileSync(
    join(older, "vitest.test.js"),
    suite.replace(
      "{ meta: { allowLeaks: true } }, fn",
      "({ task }) => fn((task.meta.allowLeaks = true))",
    ),
  );
  await output(
    older,
    "npm",
    "install",
    "--no-audit",
    "--prefer-offline",
    `vitest@${version}`,
    inject("tarball"),
  );
  const { stdout, stderr } = await run(
    older,
    "npx",
    "vitest",
    "run",
    "--reporter=verbose",
    "vitest.test",
  );
  expect(Array.from(stdout.matchAll(/× .*> (.*?)(?: \d+ms)?$/gm), ([, name]) => name)).toEqual([
    "fails on a leaked owner",
    "fails on a leak in an older server's handler",
    "fails on a deadlock",
  ]);
  expect(stderr).toMatch(/3 leaks[^]*in the test: passes, and leaves watched objects/);
});
