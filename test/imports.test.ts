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

const imports = new Map(
  readdirSync(root, { recursive: true })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".ts"))
    .map((name) => [
      name,
      ts
        .preProcessFile(readFileSync(new URL(name, root), "utf8"))
        .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
        .map(({ fileName }) => posix.join(name, "..", fileName.replace(/js$/, "ts"))),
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
