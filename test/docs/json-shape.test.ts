import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { root, run } from "../package/run.js";

const folder = mkdtempSync(join(tmpdir(), "ownership-ts-"));
afterAll(() => rmSync(folder, { recursive: true }));

function shapeOf(json) {
  const path = join(folder, "data.json");
  writeFileSync(path, json);
  return run(root, "npx", "tsx", "docs/examples/json-shape.ts", path);
}

test("the ported parser prints the shape of a file, also past a byte-order mark", async () => {
  const { stdout } = await shapeOf('\ufeff[{ "é": "a\\"🦀" }, { "é": -1e3, "b": [true] }]');
  expect(stdout.split("\n")).toEqual([
    "19 tokens, the longest of 9 bytes",
    "depth 0:      1 values",
    "depth 1:      2 values",
    "depth 2:      3 values",
    "depth 3:      1 values",
    '     2 × "é"',
    '     1 × "b"',
    "",
  ]);
});

test.each([
  ['{ "é": # }', "unexpected # at byte 8"],
  ["[1] [2]", "expected the end"],
])("it says what is wrong with %s", async (json, message) => {
  expect(await shapeOf(json)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
