const { afterEach, expect, test } = require("@jest/globals");
const { open } = require("node:fs/promises");
const { own, RustString, Vec } = require("ownership-ts");
const { allowLeaks } = require("ownership-ts/jest");
const { dropSpy } = require("ownership-ts/testing");

const owners = Vec.new();
afterEach(() => owners.pop()?.drop());
let late;
afterEach(() => late?.[Symbol.dispose]());

test("passes when a hook drops, or an older owner holds", () => {
  late = own(dropSpy());
  owners.extend([own(dropSpy()), own(dropSpy())]);
});

test("passes when it opts out", () => {
  allowLeaks();
  own(dropSpy());
});

test("passes on long text, dates and Node's own disposables", async () => {
  const text = "é".repeat(100);
  expect(RustString.fromUtf8Lossy(RustString.from(text).asBytes()).toString()).toBe(text);
  const handle = await open(__filename);
  const dates = Vec.of((await handle.stat()).mtime, new Date(0)).clone();
  dates.sort();
  await own(handle).dropAsync();
  expect([dates.first().getTime(), handle.fd]).toEqual([0, -1]);
});

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

test.concurrent("fails though concurrent", async () => {
  await pause(1);
  own(dropSpy()); // concurrent
  await pause(20);
});

test.concurrent("passes beside a test that leaks", async () => {
  const file = own(dropSpy());
  await pause(40);
  file.drop();
});
