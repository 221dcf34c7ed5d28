import { buildSync } from "esbuild";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { join } from "node:path";
import { beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { launchChromium } from "../browser.js";
import { NEWEST_NODE } from "./nodes.js";
import { output, run } from "./run.js";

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
  "the newest Node": [NEWEST_NODE],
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
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const printed = new Promise((resolve, reject) => {
    page.on("console", (message) => resolve(message.text())).on("pageerror", reject);
  });
  await page.addScriptTag({ content: text });
  expect(JSON.parse(await printed)).toEqual(SEEN);
});

describe("tracing names the user's line", () => {
  const awkward = join(folder, "a (copy)");
  const source =
    'import { own } from "ownership-ts";\nconst a = own([1]);\n[a].forEach((b) => b.move());\ntry { a.move(); } catch (error) { console.log(error.message); }';
  const placesBy = async (runtime, file) => {
    const message = await output(awkward, "env", "OWNERSHIP_TRACE=1", ...RUNTIMES[runtime], file);
    return [...message.matchAll(/here: (?:file:..)?(.+):(\d+):(\d+)/g)].map(([, path, line]) => {
      const text = readFileSync(decodeURI(path), "utf8").split("\n")[line - 1];
      return text.match(/forEach|a\.move/)?.[0];
    });
  };
  beforeAll(() => {
    mkdirSync(awkward);
    writeFileSync(join(awkward, "app.js"), source);
    for (const conditions of [["module"], []]) {
      const outfile = join(awkward, `bundle${conditions.length}.cjs`);
      esbuild({
        entryPoints: [join(awkward, "app.js")],
        bundle: true,
        platform: "node",
        conditions,
        outfile,
      });
    }
  });

  test.each(
    Object.keys(RUNTIMES)
      .slice(0, 3)
      .flatMap((runtime) =>
        ["app.js", "bundle0.cjs", "bundle1.cjs"].map((file) => [runtime, file]),
      ),
  )("on %s, in %s", async (runtime, file) => {
    expect(await placesBy(runtime, file)).toEqual(["forEach", "a.move"]);
  });
});

test("a bundle of a bare import defines the disposal symbols", () => {
  const stdin = { contents: 'import "ownership-ts";', resolveDir: folder };
  const [{ text }] = esbuild({
    entryPoints: undefined,
    stdin,
    bundle: true,
    write: false,
  }).outputFiles;
  const code = `${text}; [typeof Symbol.dispose, typeof Symbol.asyncDispose].join()`;
  expect(
    runInNewContext(code, { Symbol: Object.assign((text) => Symbol(text), { for: Symbol.for }) }),
  ).toBe("symbol,symbol");
});

test("it loads and checks with frozen built-ins", async () => {
  const script = `const { own } = require("ownership-ts"); const a = own([1]); a.move();
    try { a.value } catch (error) { console.log(error.code) }`;
  const { stdout } = await run(
    inject("project"),
    process.execPath,
    "--frozen-intrinsics",
    "-e",
    script,
  );
  expect(stdout).toBe("E0382\n");
});

test.each(["jester", "expect", "vitest"])(
  "a dependency is checked in a folder named %s",
  async (name) => {
    const folder = join(inject("project"), "folders", name);
    mkdirSync(join(folder, "node_modules/repository"), { recursive: true });
    writeFileSync(
      join(folder, "node_modules/repository/index.js"),
      "module.exports = (db) => db.query();",
    );
    const script = `require("ownership-ts/testing");
    const { value } = require("ownership-ts").resource({ query() {}, release() {} }, { drop: "release" });
    value.release();
    try { require("repository")(value) } catch (error) { console.log(error.code) }`;
    expect((await run(folder, process.execPath, "-e", script)).stdout).toBe("E0382\n");
  },
);
