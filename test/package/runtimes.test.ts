import { buildSync } from "esbuild";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { output } from "./run.js";

const modules = join(inject("project"), "node_modules");
const folder = join(inject("project"), "runtimes");

const SEEN = {
  dropped: ["shared", "second", "first", "disposable", "scoped"],
  views: ['[{"id":1},{"id":2}]', "E0597"],
  owners: ["E0502", "E0382"],
  sorted: [1, 9, 10],
  strings: ["  Grüße|1908", 708, 102, "CharBoundaryError", "Utf8Error", "E0502"],
};

const RUNTIMES = {
  [`Node ${process.versions.node}`]: [process.execPath],
  "the newest Node": [join(modules, ".bin/node")],
  Bun: [join(modules, ".bin/bun")],
  Deno: [join(modules, ".bin/deno"), "run", "--allow-read"],
};

const seenBy = async (runtime, file) =>
  JSON.parse(await output(folder, ...RUNTIMES[runtime], file));

const esbuild = (options) =>
  buildSync({ absWorkingDir: folder, entryPoints: ["program.ts"], target: "es2022", ...options });

beforeAll(async () => {
  const files = ["tsc.mts", "tsc.cts"];
  for (const name of files) copyFileSync(join(folder, "program.ts"), join(folder, name));
  const compilerOptions = { target: "es2022", module: "nodenext", types: [] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  await output(folder, process.execPath, join(modules, "typescript-oldest/bin/tsc"));
  esbuild({ outfile: "esbuild.mjs", format: "esm" });
  esbuild({ outfile: "esbuild.cjs", format: "cjs" });
  esbuild({ outfile: "native.mjs", target: "esnext" });
}, 120_000);

describe.each(Object.keys(RUNTIMES))("%s", (runtime) => {
  test.each(["tsc.mjs", "tsc.cjs", "esbuild.mjs", "esbuild.cjs"])("runs %s", async (file) => {
    expect(await seenBy(runtime, file)).toEqual(SEEN);
  });

  test("gives import and require one state", async () => {
    expect(await seenBy(runtime, "mixed.js")).toEqual({
      leaks: ["required"],
      secondOwner: true,
      instance: true,
      missing: [],
    });
  });
});

test.each([
  ["the newest Node", "native.mjs"],
  ["Bun", "program.ts"],
  ["Deno", "program.ts"],
])("%s runs `using` as written, in %s", async (runtime, file) => {
  expect(await seenBy(runtime, file)).toEqual(SEEN);
});

test("a bundle that mixes import and require has one copy of the library", () => {
  const { metafile } = esbuild({
    entryPoints: ["mixed.js"],
    platform: "node",
    conditions: ["module"],
    bundle: true,
    write: false,
    metafile: true,
  });
  const builds = Object.keys(metafile.inputs).flatMap((path) => /dist\/\w+/.exec(path) ?? []);
  expect(new Set(builds)).toEqual(new Set(["dist/esm"]));
});

test.each(["es2022", "esnext"])("Chromium runs a minified %s bundle", async (target) => {
  const [{ text }] = esbuild({ target, bundle: true, minify: true, write: false }).outputFiles;
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? (await output(folder, "which", "chromium")),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const printed = new Promise((resolve, reject) => {
    page.on("console", (message) => resolve(message.text())).on("pageerror", reject);
  });
  await page.addScriptTag({ content: text });
  expect(JSON.parse(await printed)).toEqual(SEEN);
});
