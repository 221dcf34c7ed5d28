import { own, RefMut, RustString, same, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf } from "../support.js";

describe.each([
  ["records", (id) => ({ id }), (item) => item.id],
  ["vectors", (id) => Vec.of(id), (item) => item.index(0)],
  ["strings", (id) => RustString.from(`${id}`), (item) => +item.toString()],
  ["owners", (id) => own({ id }), (item) => item.value.id],
])("a handle gives one view for each of its %s", (_, make, idOf) => {
  const makeList = () => Vec.from([1, 2, 3].map(make));
  const ids = (list) => list.iter().map(idOf).toArray();

  test("to `index` and `iter`", () => {
    const list = makeList();
    const second = list.index(1);
    expect(list.iter().position((item) => item === second)).toBe(1);
  });

  test("to `retain`", () => {
    const list = makeList();
    const first = list.index(0);
    list.retain((item) => item !== first);
    expect(ids(list)).toEqual([2, 3]);
  });

  test("to `sortBy`, and then to `retain`", () => {
    const list = makeList();
    const pinned = list.index(2);
    list.sortBy((a, b) => (b === pinned) - (a === pinned));
    list.retain((item) => item === pinned || idOf(item) === 2);
    expect(ids(list)).toEqual([3, 2]);
  });
});

describe("same", () => {
  test("knows one object behind any view, also an ended one", () => {
    const bare = { inner: {} };
    const owner = own(bare);
    const [view, lent] = [owner.value, owner.ref().value];
    expect(view === lent).toBe(false);
    owner.drop();
    expect([same(view, lent), same(bare, view), same(lent, bare.inner)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("tells equal objects apart, and slices by their range", () => {
    const list = Vec.of({}, {});
    expect(same(list.index(0), list.index(1))).toBe(false);
    expect(same(list.index(1), list.slice(1).index(0))).toBe(true);
    expect([
      same(list.slice(0, 1), list.slice(0, 1)),
      same(list.slice(0, 1), list.slice(1)),
    ]).toEqual([true, false]);
  });
});

test("a reference from `iterMut` is a `RefMut` like any other, whenever it is first used", () => {
  const list = Vec.of(1, 2, { n: 3 }, 4);
  const [first, second, third, unused] = list.iterMut();
  const shared = first.ref();
  first.value += 10;
  second.value = { n: second.value };
  third.value.n++;
  expect([first instanceof RefMut, codeOf(() => shared.value)]).toEqual([true, "E0506"]);
  expect(own({ second }).value.second.value.n).toBe(2);
  expect(list.toArray()).toEqual([11, { n: 2 }, { n: 4 }, 4]);
  const uses = [
    () => first.value,
    () => unused.value,
    () => (unused.value = 0),
    () => unused.ref(),
  ];
  expect(uses.map(codeOf)).toEqual(Array(4).fill("E0502"));
});
