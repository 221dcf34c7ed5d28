// Bundles and minifies the library, for the tests that run against that.
import { build } from "esbuild";

export default async function minify() {
  await build({
    entryPoints: { index: "src/index.ts", testing: "src/testing/index.ts" },
    outdir: "test/conditions/minified",
    platform: "node",
    format: "esm",
    target: "es2022",
    bundle: true,
    splitting: true,
    minify: true,
    // `sideEffects` in package.json names the built files, not these.
    ignoreAnnotations: true,
  });
}
