// What a JavaScript programmer would write either works, or throws. It is never wrong in silence.
import {
  format,
  Mutex,
  own,
  Rc,
  resource,
  RustString,
  Slice,
  SliceMut,
  Str,
  Vec,
} from "ownership-ts";
import { expect, test } from "vitest";
import { codeOf, dropLog } from "../support.js";

test.each([5, -0, 0.5, 1e21, -1.5e-7, Infinity, NaN, 3n, "a", true, new URL("a:b")])(
  "a handle of %s shows in a template as with `{}`",
  (value) => {
    for (const handle of [own(value), own(value).ref(), Rc.new(value), Mutex.new(value)])
      expect(`${handle}`).toBe(format("{}", value).toString());
  },
);

test.each([
  [[1, 1e21, -0, 1e-7, 2n]],
  [{ a: "x", b: [true, null] }],
  [new Map([[1, own(2)]])],
  [undefined],
])("a handle of %o shows as with `{:?}`", (value) => {
  const wanted = format("{:?}", value).toString();
  expect(`${own(value)}`).toBe(wanted);
});

test("a vector shows its elements, a resource its name, and a dead handle throws", () => {
  const [list, client] = [
    Vec.of("a", "b"),
    resource({ password: "x" }, { name: "client", drop() {} }),
  ];
  expect([`${list}`, `${list.slice(1)}`, `${client}`, own(5) + 1]).toEqual([
    '["a", "b"]',
    '["b"]',
    "client",
    6,
  ]);
  list.drop();
  expect(codeOf(() => `${list}`)).toBe("E0382");
});

test.each([
  [(v) => v.push(2, 3), "extend"],
  [(v) => v.sort((a, b) => b - a), "sortBy"],
  [(v) => v.sortUnstable(() => 0), "sortUnstableBy"],
  [(v) => v.fill(0, 1), "sliceMut"],
  [(v) => v.insert(0, 1, 2), "splice"],
  [(v) => v.concat([3]), "extendFromSlice"],
  [(v) => v.pop(0), "remove"],
  [(v) => v.contains(1, 1), "slice(start)"],
  [(v) => Vec.from(v, String), "Array.from"],
  [() => Vec.new(1, 2), "Vec.of"],
  [() => RustString.new("a"), "RustString.from"],
  [() => Str.from("a,b").split(",", 1), "splitn"],
  [() => Str.from("ab").startsWith("b", 1), "slice(start)"],
  [() => RustString.new().pushStr("a", "b"), "pushStr(a + b)"],
])("an argument that would be ignored names the right method: %s", (use, method) => {
  const list = Vec.of(1, 2);
  expect(() => use(list)).toThrow(
    expect.objectContaining({ name: "TypeError", message: expect.stringContaining(method) }),
  );
  expect(list.toArray()).toEqual([1, 2]);
});

test("`push` can still be the callback of a `forEach`", () => {
  const list = Vec.new();
  for (const items of [[1, NaN], new Set([3]), Uint8Array.of(4)]) items.forEach(list.push, list);
  expect(list.toArray()).toEqual([1, NaN, 3, 4]);
});

test("a slice over WebAssembly memory that has grown throws", () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const [slice, writer] = [Slice, SliceMut].map((Class) =>
    Class.from(new Uint8Array(memory.buffer, 0, 4)),
  );
  const items = slice.iter();
  memory.grow(1);
  const uses = [
    () => slice.index(0),
    () => slice.get(0),
    () => slice.len(),
    () => slice.toArray(),
    () => items.next(),
    () => slice.equals([]),
    () => writer.set(0, 1),
    () => Str.fromUtf8(slice),
  ];
  for (const use of uses) expect(use).toThrow("WebAssembly memory");
});

test("a parsed `usize` is an index", () => {
  const [one, list, text] = [Str.from("1").parse("usize"), Vec.of(5, 6), RustString.from("ab")];
  expect([
    list.index(one),
    list.get(one),
    list.slice(0n, one).len(),
    `${text.slice(one)}`,
    list.iter().nth(one),
    list.remove(one),
  ]).toEqual([6, 6, 1, "b", 6, 6]);
  expect(codeOf(() => list.index(2n ** 64n))).toBe("BoundsError");
});

test("the clone of a reference is an owner, which drops by itself", () => {
  const { dropped, resource } = dropLog();
  const sources = [own([1]), Vec.of(1), RustString.from("a"), resource("r")];
  const clones = sources.map((source) => source.ref().clone());
  const field = own({ a: [1] })
    .fieldsMut()
    .a.clone();
  for (const source of sources) source.drop();
  expect([...clones, field].map((clone) => [clone.state, `${clone}`])).toEqual(
    ["[1]", "[1]", "a", `{ name: "r'" }`, "[1]"].map((text) => ["owned", text]),
  );
  clones[3].drop();
  expect(dropped).toEqual(["r", "r'"]);
});

test("what a slice gives can be pushed, and text equals text in any form", () => {
  const [rows, out] = [Vec.of({ n: 1 }), Vec.new()];
  for (const row of rows.slice()) out.push(row);
  out.indexMut(0).value.n = 2;
  expect([rows.index(0).n, Str.from("the end").split(" ").collect(Vec).contains("the")]).toEqual([
    1,
    true,
  ]);
});
