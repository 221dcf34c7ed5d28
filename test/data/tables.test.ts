import { inspect } from "node:util";
import { expect, test } from "vitest";
import { TABLES } from "../../src/data/kinds/index.js";
import { methodsOf } from "./methods.js";

const TYPED = Object.getOwnPropertyNames(globalThis).filter((name) =>
  /\d(Clamped)?Array$/.test(name),
);

test.each([
  ["Array", "Array", []],
  ["Map", "Map", new Map()],
  ["Set", "Set", new Set()],
  ["Date", "Date", new Date()],
  ["DataView", "Bytes", new DataView(new ArrayBuffer(1))],
  ["Buffer", "Bytes", Buffer.alloc(1)],
  ...TYPED.map((name) => [name, "Bytes", new globalThis[name](1)]),
])("every method of %s has a row", (_, kind, value) => {
  const methods = methodsOf(value).filter((key) => key !== inspect.custom);
  expect(methods.length).toBeGreaterThan(15);
  expect(methods.filter((key) => !TABLES[kind].has(key))).toEqual([]);
});

test.each([
  ["Map", "getOrInsert getOrInsertComputed"],
  ["Set", "union intersection difference symmetricDifference isSubsetOf isDisjointFrom"],
  ["Bytes", "setFromBase64 setFromHex toBase64 toHex getFloat16 setFloat16"],
])("%s has rows for the methods of newer runtimes", (kind, names) => {
  expect(names.split(" ").filter((name) => !TABLES[kind].has(name))).toEqual([]);
});
