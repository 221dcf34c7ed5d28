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

test.each([
  ["UTF-8 with a mark", Buffer.from("\ufeffañ €\n"), []],
  ["UTF-16LE", Buffer.from("\ufeffañ €\n", "utf16le"), []],
  ["UTF-16BE", Buffer.from("\ufeffañ €\n", "utf16le").swap16(), []],
  ["Windows-1252", Buffer.from("añ \x80\n", "latin1"), ["--encoding", "windows-1252"]],
])("a file in %s gives the counts of the clean one", async (name, bytes, flags) => {
  writeFileSync(join(folder, name), bytes);
  expect((await start(name, ...flags)).stdout).toContain("1 lines, 2 words, 5 characters, 8 bytes");
});

test("it names the option that mends another encoding", async () => {
  writeFileSync(join(folder, "old"), "café au lait", "latin1");
  expect((await start("old")).stderr).toContain("--encoding");
});
