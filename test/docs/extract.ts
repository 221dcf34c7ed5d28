import { transformSync } from "esbuild";
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { withClaims, withImports } from "./program.js";

/** Writes an example as `app.ts`, compiles it to `app.js`, and gives the folder of the two. */
export function extract(
  { place, code },
  into = fileURLToPath(new URL("extracted", import.meta.url)),
) {
  const folder = `${into}/${place.replace(/\W/g, "-")}/`.replaceAll("\\", "/");
  const source = withImports(withClaims(code));
  const options = { loader: "ts", target: "es2022", sourcemap: "inline", sourcefile: "app.ts" };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}app.ts`, source);
  writeFileSync(`${folder}app.js`, transformSync(source, options).code);
  return folder;
}

/** Whether an example defines tests or hooks, and so has to load while tests are collected. */
export const isSuite = ({ code }) => /from "(vitest|@jest\/globals)"/.test(code);
