import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineConfig, type Options } from "tsup";

const TEST_FILE = "src/testing/runners/file.ts";

// The library has state, so a process must load one copy of it. Node gets the CommonJS build, under
// `import` too, through a small facade. Bundlers and browsers get the ES modules, under `require` too.
const STATEFUL = { index: "src/index.ts", testing: "src/testing/index.ts", "test-file": TEST_FILE };
// These runners load the CommonJS build, so their set-ups can share its chunks.
const SET_UPS = Object.fromEntries(
  ["jest", "mocha", "node-test"].map((name) => [name, `src/testing/runners/${name}.ts`]),
);
const TOOLS = { vitest: "src/testing/runners/vitest.ts", eslint: "src/eslint/index.ts" };

const common: Options = {
  target: "es2022",
  platform: "neutral",
  sourcemap: true,
  silent: true,
  removeNodeProtocol: false,
  external: [/^ownership-ts/, /^node:/, "@jest/globals", "expect"],
};

async function writeFacades() {
  for (const name of Object.keys(STATEFUL)) {
    const names = Object.keys(createRequire(`${process.cwd()}/`)(`./dist/cjs/${name}.cjs`));
    writeFileSync(
      `dist/${name}.js`,
      // A runner that inlines the package gives the names, but no default export with them.
      `import * as loaded from "./cjs/${name}.cjs";\nexport const { ${names.join(", ")} } = { ...loaded, ...loaded.default };\n`,
    );
    // One set of declarations, so that the brands of both formats are the same types.
    writeFileSync(`dist/${name}.d.ts`, `export * from "./cjs/${name}.cjs";\n`);
  }
}

// The builds below run side by side, so none of them may clean up for itself.
rmSync("dist", { recursive: true, force: true });

export default defineConfig([
  // A file for each module, so that every bundler can leave out those that are not used.
  {
    ...common,
    entry: [
      "src/**/*.ts",
      "!src/eslint",
      ...Object.values({ ...SET_UPS, ...TOOLS }).map((path) => `!${path}`),
    ],
    outDir: "dist/esm",
    format: "esm",
    bundle: false,
  },
  {
    ...common,
    entry: { ...STATEFUL, ...SET_UPS },
    outDir: "dist/cjs",
    format: "cjs",
    splitting: true,
    treeshake: true,
    // Jest parses the map of each file on a stack anew for every test file, which takes 0.2 s.
    sourcemap: false,
    // Most of an import is parsing, and a quarter of that was comments and white space.
    minifyWhitespace: true,
    esbuildOptions: (options) => void (options.lineLimit = 100),
    dts: { banner: '/// <reference lib="es2022" />\n/// <reference lib="esnext.disposable" />' },
    onSuccess: writeFacades,
  },
  {
    ...common,
    entry: TOOLS,
    outDir: "dist/tools",
    format: ["esm", "cjs"],
    dts: true,
    // `require` gives the plugin itself. The interop works only on tsup's split output.
    cjsInterop: true,
    // The Vitest set-up gets whichever build its tests get, through a private name of the package.
    esbuildPlugins: [
      {
        name: "test-file",
        setup: (build) =>
          build.onResolve({ filter: /^\.\/file\.js$/ }, () => ({
            path: "#test-file",
            external: true,
          })),
      },
    ],
    splitting: true,
  },
]);
