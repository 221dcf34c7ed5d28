import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { noAsync } from "./test/conditions/no-async.js";

const source = (path: string) => fileURLToPath(new URL(`src/${path}.ts`, import.meta.url));

/** These must give the same verdicts whoever calls, and whatever a stack says. */
const VIEWS = ["test/view/*.test.ts", "test/resource/*.test.ts"];
const minified = (name: string) =>
  fileURLToPath(new URL(`test/conditions/minified/${name}.js`, import.meta.url));

export default defineConfig({
  // Node 20 cannot parse `using`, so it is compiled away.
  oxc: { target: "es2022" },
  resolve: {
    alias: [
      { find: /^ownership-ts$/, replacement: source("index") },
      { find: "ownership-ts/testing", replacement: source("testing/index") },
      { find: "ownership-ts/vitest", replacement: source("testing/runners/vitest") },
      { find: "ownership-ts/eslint", replacement: source("eslint/index") },
      // For the manual's Jest set-up. The package checks run it under Jest itself.
      { find: "@jest/globals", replacement: "vitest" },
    ],
  },
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/**/*.test.ts", "docs/examples/**/*.test.ts"],
          exclude: [
            "test/package",
            "test/libraries",
            "test/site",
            "**/fixtures",
            "test/docs/extracted",
          ],
          execArgv: ["--expose-gc"],
        },
      },
      {
        oxc: { target: "es2022" },
        resolve: {
          alias: [
            { find: /^ownership-ts$/, replacement: minified("index") },
            { find: "ownership-ts/testing", replacement: minified("testing") },
          ],
        },
        test: {
          name: "minified",
          include: VIEWS,
          globalSetup: "test/conditions/minify.ts",
          execArgv: ["--expose-gc"],
          testTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: {
          name: "no-stacks",
          include: VIEWS,
          setupFiles: "test/conditions/no-stacks.ts",
          execArgv: ["--expose-gc"],
        },
      },
      {
        extends: true,
        plugins: [noAsync],
        test: { name: "no-async", include: ["test/resource/*.test.ts"], execArgv: ["--expose-gc"] },
      },
      {
        test: {
          name: "package",
          include: ["test/package/*.test.ts"],
          globalSetup: "test/package/install.ts",
          testTimeout: 600_000,
        },
      },
      { test: { name: "site", include: ["test/site/*.test.ts"], testTimeout: 600_000 } },
      {
        oxc: { target: "es2022" },
        test: {
          name: "libraries",
          include: ["test/libraries/*.test.ts"],
          globalSetup: "test/libraries/install.ts",
          testTimeout: 120_000,
        },
      },
    ],
  },
});
