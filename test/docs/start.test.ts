import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { root, run } from "../package/run.js";

const folder = mkdtempSync(join(tmpdir(), "ownership-ts-"));
afterAll(() => rmSync(folder, { recursive: true }));

const start = (...args) => run(folder, "npm", "--prefix", root, "--silent", "start", "--", ...args);

test("`npm start` reads the README, and shows both mistakes with their places", async () => {
  const { code, stdout } = await start();
  expect(code).toBe(0);
  expect(stdout).toContain("Two readers shared README.md");
  expect(stdout).toMatch(/E0502: .*\n {2}borrowed here: .*read-file\.ts:\d+:\d+/);
  expect(stdout).toMatch(/E0382: .*\n {2}moved here: .*read-file\.ts:\d+:\d+/);
});

test("it counts a file that is named from the user's folder", async () => {
  writeFileSync(join(folder, "text"), "añ b\r\n🦀\n");
  expect((await start("text")).stdout).toContain("2 lines, 3 words, 8 characters, 12 bytes");
});

test.each([
  ["latin1", /legacy code page/],
  ["utf16le", /UTF-16/],
])("it names the cause when the file is in %s", async (encoding, cause) => {
  writeFileSync(join(folder, encoding), "café au lait", encoding);
  expect(await start(encoding)).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
});
