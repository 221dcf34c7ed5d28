// The manual's examples that need a library, type-checked and run in the user's project.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test, vi } from "vitest";
import { recipes } from "../docs/examples.js";
import { extract } from "../docs/extract.js";
import { countClaims, withImports } from "../docs/program.js";
import { run } from "../package/run.js";
import "./support.js";

const project = inject("project");

test("every recipe type-checks", async () => {
  const folder = join(project, "recipes");
  mkdirSync(folder);
  recipes().forEach(({ code }, at) => writeFileSync(join(folder, `${at}.ts`), withImports(code)));
  const compilerOptions = {
    target: "es2022",
    module: "nodenext",
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const tsc = join(project, "node_modules/typescript/bin/tsc");
  expect(await run(folder, process.execPath, tsc)).toMatchObject({ code: 0, stdout: "" });
});

test.each(recipes())("$place does what it claims", async (recipe) => {
  const claims = [];
  vi.stubGlobal("claims", claims);
  await import(`${extract(recipe, join(project, "extracted"))}app.js`);
  for (const [line, actual, claimed] of claims) expect(actual, `line ${line}`).toEqual(claimed);
  expect([claims.length > 0, claims.length]).toEqual([true, countClaims(recipe.code)]);
});
