import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const LAYERS =
  "errors core view owned resource data rc iter sync slice string index.ts testing eslint".split(
    " ",
  );
const layerOf = (name) => LAYERS.indexOf(name.split("/")[0]);
const root = new URL("../src/", import.meta.url);

const { paths } = JSON.parse(
  readFileSync(new URL("../tsconfig.json", root), "utf8"),
).compilerOptions;

/** The source file that `importer` means by `specifier`, be that a path or the package's own name. */
const fileOf = (importer, specifier) =>
  specifier.startsWith(".")
    ? posix.join(importer, "..", specifier.replace(/js$/, "ts"))
    : paths[specifier]?.[0].replace("./src/", "");

const imports = new Map(
  readdirSync(root, { recursive: true })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".ts"))
    .map((name) => [
      name,
      ts
        .preProcessFile(readFileSync(new URL(name, root), "utf8"))
        .importedFiles.flatMap(({ fileName }) => fileOf(name, fileName) ?? []),
    ]),
);

test("imports point only to earlier layers", () => {
  const wrong = [...imports].flatMap(([name, targets]) =>
    targets.filter((target) => layerOf(target) > layerOf(name)).map((target) => [name, target]),
  );
  expect(wrong).toEqual([]);
});

test("`resource()` and `scope` reach nothing of deep data", () => {
  const reached = new Set(["resource/resource.ts", "owned/scope.ts"]);
  for (const name of reached) for (const target of imports.get(name)) reached.add(target);
  expect([...reached].filter((name) => layerOf(name) > LAYERS.indexOf("resource"))).toEqual([]);
});

test("no import is part of a cycle, types included", () => {
  const left = new Map(imports);
  for (let size; size !== left.size;) {
    size = left.size;
    const imported = new Set([...left.values()].flat());
    for (const [name, targets] of left)
      if (!imported.has(name) || !targets.some((target) => left.has(target))) left.delete(name);
  }
  expect([...left.keys()]).toEqual([]);
});

test("an import by the package's own name counts as one of its source", () => {
  expect(imports.get("testing/runners/vitest.ts")).toContain("testing/index.ts");
  expect(fileOf("iter/methods.ts", "ownership-ts")).toBe("index.ts");
});
