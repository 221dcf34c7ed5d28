import { Char, Iter, own, range, RustString, Str, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf, dropLog, thrown } from "../support.js";

test.each([
  ["filterMap", (it) => it.filterMap((x) => x)],
  ["mapWhile", (it) => it.mapWhile((x) => x)],
  ["flatten", (it) => it.map((x) => [x, x]).flatten()],
  ["copied", (it) => it.copied()],
  ["inspect", (it) => it.inspect(() => {})],
  ["cycle", (it) => it.cycle().skip(3)],
  ["Iter.from", (it) => Iter.from(it)],
])("`%s` is lazy, and checks its borrow at each step", (_, adapt) => {
  const list = Vec.of(1, 2);
  let pulled = 0;
  const chain = adapt(list.iter().inspect(() => pulled++));
  expect(pulled).toBe(0);
  chain.next();
  list.clear();
  expect(codeOf(() => chain.next())).toBe("E0502");
});

test("only `undefined` is None", () => {
  const items = () => Iter.from([0, "", null, false, undefined, 1]);
  expect(
    items()
      .filterMap((x) => x)
      .toArray(),
  ).toEqual([0, "", null, false, 1]);
  expect(
    items()
      .mapWhile((x) => x)
      .toArray(),
  ).toEqual([0, "", null, false]);
  expect([
    items().findMap((x) => x),
    items()
      .peekable()
      .nextIf(() => true),
  ]).toEqual([0, 0]);
});

describe("what is not handed out drops", () => {
  const fail = () => JSON.parse("{");

  test("the rest of a vector that is being flattened", () => {
    const { dropped, resource } = dropLog();
    const rows = Vec.of(Vec.of(resource("a"), resource("b")), Vec.of(resource("c")));
    expect([rows.intoIter().flatten().nth(0).state, dropped]).toEqual(["owned", ["b", "c"]]);
  });

  test("the owners that a cycle has cloned", () => {
    const dropped = [];
    const make = (id) =>
      own({ id }, { drop: ({ id }) => dropped.push(id), clone: ({ id }) => ({ id: `${id}'` }) });
    const given = Vec.of(make("a"), make("b")).intoIter().cycle().take(3).toArray();
    expect([given.map(({ value }) => value.id), dropped]).toEqual([
      ["a'", "b'", "a'"],
      ["a", "b"],
    ]);
  });

  test("a value that a later one replaces in a map", () => {
    const { dropped, resource } = dropLog();
    const map = Vec.of(["k", resource("old")], ["k", resource("new")])
      .intoIter()
      .collect(Map);
    expect([map.get("k").state, dropped]).toEqual(["owned", ["old"]]);
  });

  test.each([
    ["partition", (it) => it.partition((_, at) => at && fail())],
    ["unzip", (it) => it.map((x, at) => (at ? x : [x, 0])).unzip()],
    ["collect(Map)", (it) => it.collect(Map)],
    ["nextIf", (it) => it.peekable().nextIf(fail)],
    ["product", (it) => it.product()],
  ])("all, when `%s` throws", (_, consume) => {
    const { dropped, resource } = dropLog();
    thrown(() => consume(Vec.of(resource("a"), resource("b"), resource("c")).intoIter()));
    expect(dropped.sort()).toEqual(["a", "b", "c"]);
  });
});

test("a map or a set is bare, and has text as strings", () => {
  const words = RustString.from("a b a");
  const set = words.split(" ").collect(Set);
  const rows = Vec.of({ id: 1 });
  const map = words.split(" ").zip(rows.iter()).collect(Map);
  words.drop();
  rows.drop();
  expect([set, map]).toEqual([new Set(["a", "b"]), new Map([["a", { id: 1 }]])]);
});

test("`range` counts numbers and bigints, from either end", () => {
  expect(range(2n, 5n).rev().toArray()).toEqual([4n, 3n, 2n]);
  expect([range(3, 3).count(), range(5, 1).rev().count(), range(1, Infinity).nth(9)]).toEqual([
    0, 0, 10,
  ]);
  expect(
    range(0, 2 ** 40)
      .map((n) => n * 2)
      .rev()
      .next().value,
  ).toBe(2 ** 41 - 2);
  for (const bounds of [[0.5, 2], [0, NaN], [0, 1n], [1n, 2], ["a", "z"], [3]])
    expect(() => range(...bounds)).toThrow(TypeError);
  expect(() => range(0, Infinity).rev().next()).toThrow(/no end/);
});

test("`Iter.from` takes any iterable or iterator, and owns none of it", () => {
  const { dropped, resource } = dropLog();
  expect([Iter.from([resource("a")]).count(), dropped]).toEqual([1, []]);
  expect(Iter.from("añ").toArray()).toEqual(["a", "ñ"]);
  expect(
    Iter.from({ next: () => ({ value: 1 }) })
      .take(2)
      .sum(),
  ).toBe(2);
  expect(Vec.of(1).iter()).toBeInstanceOf(Iter);
  for (const bad of [undefined, 3, {}]) expect(() => Iter.from(bad)).toThrow(TypeError);
});

test("`dedupBy` gives the views that its handle has given", () => {
  const list = Vec.of({ id: 1 }, { id: 2 }, { id: 3 });
  const second = list.index(1);
  list.dedupBy((item) => item === second);
  expect(list.toArray()).toEqual([{ id: 1 }, { id: 3 }]);
});

describe("Char", () => {
  const takesChar = Object.entries(Char).filter(([name]) => !name.startsWith("from"));

  test.each(takesChar)("`%s` takes nothing but one character", (_, fn) => {
    for (const bad of ["", "ab", "e\u0301", "\ud800", 1, undefined, Str.from("a")])
      expect(() => fn(bad)).toThrow(TypeError);
  });

  test.each(takesChar.filter(([name]) => name.startsWith("is")))(
    "`%s` serves as a pattern and as a callback",
    (_, fn) => {
      const text = "\0 aZ9f¾é😀!7";
      const wanted = [...text].filter((char) => fn(char));
      expect([...text].filter(fn)).toEqual(wanted);
      expect(Str.from(text).chars().filter(fn).toArray()).toEqual(wanted);
      expect(Str.from(text).matches(fn).map(String).toArray()).toEqual(wanted);
    },
  );

  test("a bad radix or number is refused", () => {
    const calls = [
      () => Char.toDigit("1", 1),
      () => Char.isDigit("1", 37),
      () => Char.fromU32(-1),
      () => Char.fromDigit(0.5),
    ];
    for (const call of calls) expect(call).toThrow(RangeError);
  });
});
