const { expect, test } = require("@jest/globals");
const { own, RustString, Vec } = require("ownership-ts");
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
