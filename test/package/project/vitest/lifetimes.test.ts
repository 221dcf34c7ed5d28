// A test whose name starts with "fails" must fail, and name the line that is marked with its last word.
import { setTimeout } from "node:timers/promises";
import { own, Rc, RustString, Vec } from "ownership-ts";
import { dropSpy } from "ownership-ts/testing";
import { expect, test } from "vitest";

test("passes when all is dropped", () => {
  using file = own(dropSpy());
  using next = file.move();
  expect(file).toBeMoved();
  expect(next).not.toBeBorrowed();
  expect(() => file.value).toThrowOwnership("E0382");
});

test("passes on equal contents", () => {
  expect(Vec.of(1, 2)).toEqual(Vec.of(1, 2));
  expect(RustString.from("a")).not.toEqual(RustString.from("b"));
  expect(own({ id: 1 })).toMatchInlineSnapshot(`
    Owned({
      "id": 1,
    })
  `);
});

test("passes when it opts out", { meta: { allowLeaks: true } }, () => {
  expect(own(dropSpy())).toBeOwned();
});

test("fails on a leaked owner", () => {
  own(dropSpy()); // owner
});

test("fails on a forgotten guard", () => {
  const list = Vec.of(1);
  list.borrow(); // guard
});

test("fails on a cycle", () => {
  using node = Rc.new({ links: [] as unknown[] }, { drop: () => {} }); // cycle
  node.withMut(({ value }) => value.links.push(node.clone())); // cycle
});

test("fails on a matcher", () => {
  const list = Vec.of(1);
  list.move(); // matcher
  expect(list).toBeOwned();
});

test.concurrent("fails though concurrent", async () => {
  await setTimeout(1);
  own(dropSpy()); // concurrent
  await setTimeout(20);
});

test.concurrent("passes beside a test that leaks", async () => {
  using file = own(dropSpy());
  await setTimeout(40);
  expect(file).toBeOwned();
});
