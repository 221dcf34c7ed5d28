import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { fileIn } from "../docs/examples.js";
import { marksIn, reported } from "../eslint/marks.js";
import { run } from "./run.js";

const folder = join(inject("project"), "lint");
writeFileSync(join(folder, "eslint.config.js"), fileIn("docs/lint.md", "eslint.config.js"));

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
