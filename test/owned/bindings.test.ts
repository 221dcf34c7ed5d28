import { immutable, own, Rc, resource, RustString, swap, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf, dropLog } from "../support.js";

describe("fields", () => {
  test("a tuple has them too, and they nest", () => {
    const pair = own([1, { x: 2, y: 3 }]);
    const [n, point] = pair.fieldsMut();
    const { x, y } = point.fieldsMut();
    n.value = x.value++ + y.value++;
    expect(pair.fields().map((field) => field.toJSON())).toEqual([5, { x: 3, y: 4 }]);
    expect(codeOf(() => x.value)).toBe("E0502");
  });

  test("those of a guard end with it", () => {
    const guard = own({ x: 1 }).borrowMut();
    const { x } = guard.fieldsMut();
    guard.release();
    expect(codeOf(() => x.value)).toBe("E0597");
  });

  test.each([1, new Map(), new (class Point {})(), () => {}])("%o has none", (value) => {
    const owner = own(value);
    for (const method of ["fields", "fieldsMut", "intoFields"])
      expect(() => owner[method]()).toThrow("a plain object or a tuple");
    expect(owner.state).toBe("owned");
  });

  test("`intoFields` drops nothing, and gives each field an owner", () => {
    const { dropped, resource } = dropLog();
    const [direct, handle] = [resource("a"), { [Symbol.dispose]: () => dropped.push("c") }];
    const { a, b, c } = own({ a: direct, b: [resource("b")], c: handle }).intoFields();
    expect([a === direct, dropped]).toEqual([true, []]);
    for (const field of [c, b, a]) field.drop();
    expect(dropped).toEqual(["c", "b", "a"]);
  });

  test("`intoFields` changes nothing if a field has an owner already", () => {
    const handle = { [Symbol.dispose]() {} };
    const twice = own({ a: handle, b: handle });
    expect([codeOf(() => twice.intoFields()), twice.state]).toEqual(["E0382", "owned"]);
    own(handle).drop();
  });

  test("a Copy record lives on, and shares nothing with its copies", () => {
    const line = own({ from: { x: 1 }, to: [2] }, { copy: true });
    line.move().value.from.x = 5;
    line.intoFields().from.move().value.x = 6;
    line.intoFields().to.value[0] = 7;
    expect(line.toJSON()).toEqual({ from: { x: 1 }, to: [2] });
  });
});

test("`take` gives an owner as an owner, from a whole or a field", () => {
  const { dropped, resource } = dropLog();
  const [whole, node] = [own(resource("a")), own({ next: resource("b") })];
  const taken = [whole.take(), node.fieldsMut().next.take()];
  expect([whole.value, node.value.next]).toEqual([undefined, undefined]);
  whole.drop();
  node.drop();
  expect(dropped).toEqual([]);
  for (const owner of taken) owner.drop();
  expect(dropped).toEqual(["a", "b"]);
});

describe("swap", () => {
  test("each value keeps its destructor and its mark of ownership", () => {
    const log = [];
    const file = { close: () => log.push("close") };
    const [a, b] = [resource(file, { drop: "close" }), own(1, { drop: () => log.push("one") })];
    swap(a, b.refMut());
    expect([log, a.value, codeOf(() => own(file))]).toEqual([[], 1, "E0382"]);
    a.drop();
    b.value.close();
    expect([log, b.state]).toEqual([["one", "close"], "dropped"]);
  });

  test("it takes strings, vectors, elements and nested owners", () => {
    const pair = own({ a: RustString.from("a"), b: RustString.from("b") });
    swap(pair.value.a, pair.value.b);
    const [left, right, n] = [Vec.of(1), Vec.of(2, 3), own(9)];
    swap(left, right.refMut());
    swap(left.indexRefMut(0), n);
    expect(JSON.stringify([pair, left, right, n])).toBe('[{"a":"b","b":"a"},[9,3],[1],2]');
  });

  test("a refusal changes nothing", () => {
    const [a, frozen, outer] = [own(1), own(Object.freeze({ x: 2 })), own(own(3))];
    expect(codeOf(() => swap(a, a))).toBe("E0499");
    expect(codeOf(() => swap(outer, outer.value))).toBe("E0499");
    expect(codeOf(() => swap(a, own(2).ref()))).toBe("E0596");
    expect(codeOf(() => swap(a, frozen.fieldsMut().x))).toBe("TypeError");
    expect(() => swap(a, Vec.of(1))).toThrow("of the same kind");
    expect(() => swap(own(1, { copy: true }), own(new Map()))).toThrow("to be Copy");
    expect([a.value, frozen.value.x]).toEqual([1, 2]);
  });
});

test("an immutable owner refuses each kind of change with rustc's code", () => {
  const o = immutable(own({ n: 1, list: [1], inner: own(1), shared: Rc.new(1) }));
  const attempts = [
    () => (o.value = {}),
    () => (o.value.n = 2),
    () => (o.value.inner.value = 2),
    () => o.value.list.push(2),
    () => o.borrowMut(),
    () => o.fieldsMut(),
    () => immutable(Vec.of(1)).set(0, 2),
    () => immutable(RustString.new()).push("a"),
  ];
  expect(attempts.map(codeOf).join(" ")).toBe("E0384 E0594 E0594 E0596 E0596 E0596 E0596 E0596");
  expect(o.value.shared.withMut((n) => ++n.value)).toBe(2);
  expect([++o.clone().value.n, ++o.move().value.n]).toEqual([2, 2]);
});

test("the new methods of vectors drop what they remove, and clone what they repeat", () => {
  const { dropped, resource } = dropLog();
  const list = Vec.from([..."abcd"].map(resource));
  list.retainMut((item) => item.value.value.name !== "a");
  list.splice(0, 1, [resource("x")])[Symbol.dispose]();
  list.copyWithin(0, 1, 1);
  list.dedupByKey((item) => item.value.name[0]);
  list.resizeWith(3, () => resource("y"));
  expect(dropped.splice(0)).toEqual(["a", "b", "c", "x'"]);
  list.repeat(2).drop();
  expect(dropped.join("")).toBe("x'd'y'x'd'y'");
});
