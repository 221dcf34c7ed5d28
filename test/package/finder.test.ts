// The leak finder where it takes a process of its own to tell: flags, runtimes, and files that share one.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { NODES } from "./nodes.js";
import { run } from "./run.js";

const folder = join(inject("project"), "finder");
const tool = (path) => join(inject("project"), "node_modules", path);
const preload = (code) => `--import=data:text/javascript,${encodeURIComponent(code)}`;

const WATCH = 'require("ownership-ts/testing").watchBuiltins({ kinds: "all" });';
const FOUND = "interval interval.js:10,FileHandle interval.js:11\n";
const NO_CHECK = /^ownership-ts cannot see leaks of FileHandle, .*: no check has run/gm;

/** A new folder with `files`, and a watch file. */
function folderWith(files) {
  const made = mkdtempSync(join(folder, "run-"));
  for (const [name, text] of Object.entries({ "package.json": "{}", "watch.cjs": WATCH, ...files }))
    writeFileSync(join(made, name), text);
  return made;
}

describe.each(NODES)("on Node %s", (version, node) => {
  const jest = (cwd, ...args) =>
    run(
      cwd,
      node,
      tool("jest/bin/jest.js"),
      "-i",
      "--forceExit",
      "--json",
      "--setupFilesAfterEnv",
      "ownership-ts/jest",
      "./watch.cjs",
      ...args,
    );
  const failuresIn = ({ stdout }) =>
    JSON.parse(stdout).testResults.flatMap(({ name, status }) =>
      status === "failed" ? /\w+(?=\.test)/.exec(name)[0] : [],
    );

  test.each([
    ["frozen intrinsics", "--frozen-intrinsics"],
    ["another stack format", preload("Error.prepareStackTrace = (_, calls) => calls")],
  ])("a leak is found under %s", async (_, flag) => {
    expect(await run(folder, node, "--no-warnings", flag, "interval.js")).toEqual({
      code: 0,
      stdout: FOUND,
      stderr: "",
    });
  });

  test("a private name that is gone is said", async () => {
    const hide = `const all = Object.getOwnPropertySymbols;
      Object.getOwnPropertySymbols = (it) => all(it).filter((key) => key.description !== "owner_symbol");`;
    expect(await run(folder, node, preload(hide), "interval.js")).toEqual({
      code: 0,
      stdout: FOUND,
      stderr: expect.stringMatching(
        /^ownership-ts cannot see leaks of Server, Socket, .*private name.*\n$/,
      ),
    });
  });

  test.each([
    ["mocks.js", "", "file descriptor"],
    ["faked.js", "sinon", "interval"],
    ["faked.js", "node:test", "interval"],
  ])("%s %s gives its verdict, and ends", async (file, argument, name) => {
    expect(await run(folder, node, file, argument)).toMatchObject({ code: 0, stdout: `${name}\n` });
  });

  describe("polls that one file leaves fail no other, and a later file's own leak is found", () => {
    const files = (header) => ({
      "a.test.js": `${header} polls.start(); test("a", () => polls.sleep(20));`,
      "b.test.js": `${header} test("b", () => void polls.start());`,
      "c.test.js": `${header} test("c", () => polls.sleep(50));`,
      "d.test.js": `${header} setInterval(() => {}, 1000); test("d", () => {});`,
      "e.test.js": `${header} test("e", () => polls.sleep(50));`,
    });

    test("under Jest in one process", async () => {
      const cwd = folderWith(files('const polls = require("../polls.cjs");'));
      const result = await jest(cwd, "--testSequencer=../sequencer.cjs");
      expect(failuresIn(result)).toEqual(["a", "b", "d"]);
    });

    test("under Vitest without isolation", async () => {
      const setupFiles = ["ownership-ts/vitest", "./watch.cjs"];
      const cwd = folderWith({
        ...files('import { test } from "vitest"; import polls from "../polls.cjs";'),
        "vitest.config.mjs": `export default ${JSON.stringify({ test: { setupFiles, isolate: false, maxWorkers: 1 } })};`,
      });
      const result = await run(cwd, node, tool("vitest/vitest.mjs"), "run", "--reporter=json");
      expect(failuresIn(result).sort()).toEqual(["a", "b", "d"]);
    });
  });

  test.each([
    ["jest", jest],
    [
      "mocha",
      (cwd) =>
        run(
          cwd,
          node,
          tool("mocha/bin/mocha.js"),
          "--exit",
          "-r",
          "ownership-ts/mocha",
          "-r",
          "./watch.cjs",
          "a.test.js",
        ),
    ],
  ])(
    "under %s the polls of a test that may leak count for no later test",
    async (runner, start) => {
      const cwd = folderWith({
        "a.test.js": `const polls = require("../polls.cjs");
        it("a", () => void [require("ownership-ts/${runner}").allowLeaks(), polls.start()]);
        it("b", () => polls.sleep(50));`,
      });
      expect(await start(cwd)).toMatchObject({ code: 0 });
    },
  );

  test("Jest finds two promises as equal as it does without a watch", async () => {
    const cwd = folderWith({
      "a.test.js": 'test("a", () => expect([Promise.resolve(1)]).toEqual([Promise.resolve(1)]));',
    });
    const plain = await run(cwd, node, tool("jest/bin/jest.js"), "--json");
    expect(failuresIn(await jest(cwd))).toEqual(failuresIn(plain));
  });

  test.each([
    [
      "after an import that adds a hook",
      preload('import { beforeEach } from "node:test"; beforeEach(() => {});'),
    ],
    ...(version > 20 ? [["without isolation", "--experimental-test-isolation=none"]] : []),
  ])("node --test passes what is clean and reports what leaks, %s", async (_, flag) => {
    const header = 'const { after, test } = require("node:test");';
    const cwd = folderWith({
      "a.test.js": `${header} const timer = setInterval(() => {}, 1000); after(() => clearInterval(timer)); test("a", () => {});`,
      "b.test.js": `${header} test("b", () => void setInterval(() => {}, 1000));`,
    });
    const command = [
      node,
      flag,
      "--import=ownership-ts/node-test",
      "--import=./watch.cjs",
      "--test",
      "--test-reporter=spec",
    ];
    expect(await run(cwd, ...command, "a.test.js")).toMatchObject({ code: 0, stderr: "" });
    const { code, stdout } = await run(cwd, ...command, "a.test.js", "b.test.js");
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/✔ a [^]*✔ b [^]*1 leak[^]*b\.test\.js:1/),
    ]);
  });
});

test("a Vite server that a test starts under Vitest is no part of the runner", async () => {
  writeFileSync(
    join(folder, "vitest.config.js"),
    'export default { test: { include: ["*.vitest.js"] } };',
  );
  const { code, stdout, stderr } = await run(
    folder,
    process.execPath,
    tool("vitest/vitest.mjs"),
    "run",
  );
  expect(code, stdout + stderr).toBe(0);
});

test.each([
  ["bun", tool(".bin/bun")],
  ["deno", tool(".bin/deno"), "run", "--allow-read", "--allow-env"],
])("under %s the kinds that cannot be seen are named in one line", async (name, ...command) => {
  expect(await run(folder, ...command, "interval.js")).toEqual({
    code: 0,
    stdout: "FileHandle interval.js:11\n",
    stderr: expect.stringMatching(
      `^ownership-ts cannot see leaks of .*interval, .*Worker.*${name}\n$`,
    ),
  });
});

test.each([
  ["a script", "", "a.test.js"],
  ["AVA", 'require("ava")("a", (t) => t.pass());', tool("ava/entrypoints/cli.mjs")],
  ["Jest", 'test("a", () => {});', tool("jest/bin/jest.js")],
  ["Vitest", 'test("a", () => {});', tool("vitest/vitest.mjs"), "run", "--globals"],
])("a watch with no check says so once in %s, and fails nothing", async (_, body, ...command) => {
  const cwd = folderWith({ "a.test.js": WATCH + body, "vitest.config.mjs": "export default {};" });
  const { code, stdout, stderr } = await run(cwd, process.execPath, ...command);
  expect([code, (stdout + stderr).match(NO_CHECK)?.length]).toEqual([0, 1]);
});
