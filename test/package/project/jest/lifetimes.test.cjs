const { afterEach, expect, test } = require("@jest/globals");
const { open } = require("node:fs/promises");
const { own, RustString, Vec } = require("ownership-ts");
const { allowLeaks } = require("ownership-ts/jest");
const { dropSpy } = require("ownership-ts/testing");

test("passes when all is dropped", async () => {
  const file = own(dropSpy());
  await file.move().dropAsync();
  expect(file).toBeMoved();
  expect(() => file.value).toThrowOwnership("E0382");
  await expect(file.dropAsync()).rejects.toThrowOwnership("E0382");
});

test("passes on equal contents", () => {
  expect(Vec.of(1, 2)).toEqual(Vec.of(1, 2));
  expect(RustString.from("a")).not.toEqual(RustString.from("b"));
});

test("passes on data from Node, whose classes are not the sandbox's", () => {
  const data = own(structuredClone({ ids: new Set([1]), bytes: new Uint8Array([104, 105]) }));
  expect(() => data.ref().value.ids.add(2)).toThrowOwnership("E0596");
  expect(RustString.fromUtf8(data.clone().intoInner().bytes).toString()).toBe("hi");
  expect(RustString.fromUtf8(Buffer.from("é")).len()).toBe(2);
});

test("fails on a leaked owner", () => {
  own(dropSpy()); // owner
});

test("fails on a forgotten guard", async () => {
  const list = await Promise.resolve(Vec.of(1));
  list.borrow(); // guard
});

test("fails on a matcher", () => {
  const list = Vec.of(1);
  list.move(); // matcher
  expect(list).toBeOwned();
});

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
