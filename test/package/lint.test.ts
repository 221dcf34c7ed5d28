import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { fileIn } from "../docs/examples.js";
import { marksIn, reported } from "../eslint/marks.js";
import { run } from "./run.js";

const folder = join(inject("project"), "lint");
writeFileSync(join(folder, "eslint.config.mjs"), fileIn("docs/lint.md", "eslint.config.mjs"));

test("without Node's types, a file that imports `node:fs` is told so once", async () => {
  const untyped = join(folder, "..", "lint-without-node");
  mkdirSync(untyped);
  const files = {
    "package.json": '{ "type": "commonjs" }',
    "tsconfig.json": '{ "compilerOptions": { "types": [], "module": "nodenext" } }',
    "eslint.config.mjs": fileIn("docs/lint.md", "eslint.config.mjs"),
    "app.ts":
      'import "node:path";\nimport { open } from "node:fs/promises";\nimport fs from "node:fs";',
    "app.test.ts":
      "function f() { const t = setTimeout(f); if (Date.now()) return; clearTimeout(t); }",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(untyped, name), text);
  const { stdout } = await run(
    untyped,
    process.execPath,
    "../node_modules/eslint/bin/eslint.js",
    "--format=json",
    "app.ts",
    "app.test.ts",
  );
  expect(JSON.parse(stdout).flatMap(({ messages }) => messages)).toMatchObject([
    { line: 2, message: expect.stringContaining("types of `node:fs` are missing") },
  ]);
});

describe.each(["eslint-9", "eslint"])("%s", (version) => {
  const bin = join(inject("project"), "node_modules", version, "bin/eslint.js");
  const eslint = (...args) => run(folder, process.execPath, bin, "app.ts", ...args);

  test("reports each marked line with the manual's config", async () => {
    const [{ messages }] = JSON.parse((await eslint("--format=json")).stdout);
    expect(reported(messages)).toEqual(marksIn(readFileSync(join(folder, "app.ts"), "utf8")));
  });

  test("says what to configure when there is no type information", async () => {
    const { code, stdout, stderr } = await eslint("--config=untyped.config.cjs");
    expect(code).not.toBe(0);
    expect(stdout + stderr).toContain("projectService");
  });
});
