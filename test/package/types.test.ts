import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { examplesIn } from "../docs/examples.js";
import { root, run } from "./run.js";

const modules = join(inject("project"), "node_modules");
const folder = join(inject("project"), "types");
const passed = { code: 0, stdout: "" };

const sources = { program: "../runtimes/program.ts", hints: "hints.ts" };
const copies = (extension) =>
  Object.entries(sources).map(([name, path]) => {
    copyFileSync(join(folder, path), join(folder, `${name}.${extension}`));
    return `${name}.${extension}`;
  });

const RESOLUTIONS = {
  nodenext: { module: "nodenext", files: [...copies("mts"), ...copies("cts")] },
  bundler: { module: "esnext", files: Object.values(sources) },
};

const readme = JSON.parse(examplesIn("README.md").find(({ language }) => language === "json").code);

describe.each(["typescript-oldest", "typescript-newest"])("%s", (typescript) => {
  test.each(Object.keys(RESOLUTIONS))(
    "accepts the README's tsconfig with %s resolution, and the library's own types",
    async (moduleResolution) => {
      const { module, files } = RESOLUTIONS[moduleResolution];
      const compilerOptions = {
        ...readme.compilerOptions,
        module,
        moduleResolution,
        strict: true,
        skipLibCheck: false,
        noEmit: true,
        types: [],
      };
      writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
      const tsc = join(modules, typescript, "bin/tsc");
      expect(await run(folder, process.execPath, tsc)).toMatchObject(passed);
    },
  );
});

test("every entry has the right types for every resolution", async () => {
  const attw = (...args) => run(root, "npx", "attw", inject("tarball"), ...args);
  expect(await attw("--exclude-entrypoints", "vitest")).toMatchObject({ code: 0 });
  // Vitest itself cannot be required.
  expect(await attw("--entrypoints", "vitest", "--profile", "esm-only")).toMatchObject({ code: 0 });
});
