import { own, Rc } from "ownership-ts";
import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { codeOf } from "../support.js";

test("the destructor runs once, with the last strong handle", () => {
  const drop = vi.fn();
  const a = Rc.new("x", { drop });
  const [b, weak] = [a.clone(), a.downgrade()];
  const moved = a.move();
  expect([
    b.strongCount(),
    b.weakCount(),
    b.ptrEq(moved),
    b.ptrEq(Rc.new("x")),
    codeOf(() => a.clone()),
  ]).toEqual([2, 1, true, false, "E0382"]);
  moved.drop();
  const c = weak.upgrade();
  b.drop();
  expect([drop.mock.calls, codeOf(() => b.drop()), codeOf(() => b.borrow())]).toEqual([
    [],
    "E0382",
    "E0382",
  ]);
  c.drop();
  expect([drop.mock.calls, weak.upgrade(), weak.strongCount(), weak.weakCount()]).toEqual([
    [["x"]],
    undefined,
    0,
    0,
  ]);
});

test("weak handles are counted as they clone and drop", () => {
  const strong = Rc.new(1);
  const weak = strong.downgrade();
  using _second = weak.clone();
  weak.drop();
  expect([strong.weakCount(), codeOf(() => weak.upgrade())]).toEqual([1, "E0382"]);
});

test("guards count across handles, and pin only their own", () => {
  const a = Rc.new([1]);
  const b = a.clone();
  const guard = a.borrowMut();
  expect([
    codeOf(() => b.borrow()),
    b.tryBorrowMut(),
    b.borrows.mutable,
    codeOf(() => a.drop()),
    codeOf(() => a.tryUnwrap()),
  ]).toEqual(["E0502", undefined, true, "E0505", "E0505"]);
  a.clone().drop();
  b.drop();
  guard.value.push(2);
  guard.release();
  expect([a.tryUnwrap(), a.state]).toEqual([[1, 2], "moved"]);
});

test("a handle whose scope ends under its guard frees the value for the others", () => {
  const a = Rc.new(1);
  const b = a.clone();
  const guard = a.borrowMut();
  expect([
    codeOf(() => a[Symbol.dispose]()),
    codeOf(() => guard.value),
    b.with((r) => r.value),
  ]).toEqual(["E0597", "E0597", 1]);
});

test("only the last handle needs an async drop", async () => {
  const dropAsync = vi.fn();
  const a = Rc.new(1, { dropAsync });
  a.clone().drop();
  const both = own([a.clone(), a]);
  expect(() => both.drop()).toThrow("await using");
  expect(a.strongCount()).toBe(2);
  await both.dropAsync();
  expect(dropAsync).toHaveBeenCalledOnce();
});

test("behind a shared borrow it can be cloned and written, but not moved", () => {
  const holder = own({ shared: Rc.new(0) });
  const { shared } = holder.ref().value;
  shared.withMut((n) => n.value++);
  const copy = holder.clone();
  expect([
    shared.strongCount(),
    copy.value.shared.with((n) => n.value),
    codeOf(() => shared.move()),
  ]).toEqual([2, 1, "E0507"]);
});

test("a chain of 100,000 drops without recursion, and a cycle prints", () => {
  const drop = vi.fn();
  let head = Rc.new(null, { drop });
  for (let i = 0; i < 100_000; i++) head = Rc.new({ next: head });
  head.drop();
  expect(drop).toHaveBeenCalledOnce();
  const ring = Rc.new({});
  ring.withMut((node) => (node.value.next = ring.clone()));
  expect(inspect(ring, { depth: null })).toContain("Rc({ next: Rc({ next:");
});

test("JSON shows the value of an Rc, and does not follow a Weak", () => {
  const rc = Rc.new({ n: 1 });
  expect(JSON.stringify([rc, rc.downgrade()])).toBe('[{"n":1},null]');
});
