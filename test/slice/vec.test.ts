import { BoundsError, own, RustString, Slice, SliceMut, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf, dropLog, liveHeap } from "../support.js";

describe("borrows", () => {
  test("a vector cannot change while it is iterated", () => {
    for (const iterate of [
      (v) => v,
      (v) => v.chunks(1),
      (v) => v.split(() => true),
      (v) => v.windows(1),
    ]) {
      const list = Vec.of(1, 2);
      expect(
        codeOf(() => {
          for (const _ of iterate(list)) list.pop();
        }),
      ).toBe("E0502");
    }
    for (const iterate of [(v) => v.iterMut(), (v) => v.chunksMut(1), (v) => v.drain(1)]) {
      const list = Vec.of(1, 2);
      expect(
        codeOf(() => {
          for (const _ of iterate(list)) list.pop();
        }),
      ).toBe("E0499");
    }
  });

  test.each(["sortBy", "sortByKey", "retain"])(
    "a change from inside %s is refused, also through a reborrow",
    (method) => {
      const list = Vec.of(2, 1);
      expect(codeOf(() => list[method](() => list.push(3)))).toBe("E0499");
      const reborrow = list.refMut().refMut();
      expect(codeOf(() => reborrow[method](() => list.clear()))).toBe("E0499");
      expect([list.toArray(), list.borrows.mutable]).toEqual([[2, 1], false]);
    },
  );

  test("a vector cannot be extended from itself", () => {
    const list = Vec.of(1);
    const calls = [
      () => list.extend(list),
      () => list.extendFromSlice(list.slice()),
      () => list.copyFromSlice(list),
      () => list.append(list),
      () => list.push(list),
    ];
    expect([calls.map(codeOf), list.len()]).toEqual([
      ["E0502", "E0502", "E0502", "E0499", "E0505"],
      1,
    ]);
  });

  test("the parts of chunksMut and iterMut are usable at once, until the vector is", () => {
    const list = Vec.of(1, 2, 3);
    const [a, b] = list.chunksMut(2);
    const [x, y] = a.iterMut();
    [x.value, y.value] = [y.value, x.value];
    b.set(0, x.value);
    expect([list.toArray(), codeOf(() => x.value), codeOf(() => b.len())]).toEqual([
      [2, 1, 2],
      "E0502",
      "E0502",
    ]);
  });

  test("an element of a typed array of bigints is assigned in place", () => {
    const numbers = BigInt64Array.of(1n, 2n);
    for (const n of SliceMut.from(numbers).iterMut()) n.value *= 2n;
    expect([...numbers]).toEqual([2n, 4n]);
  });

  test("a ranged guard shows its range, and a bad range leaves no guard", () => {
    const list = Vec.of(1, 2, 3);
    expect(() => list.borrow(2, 9)).toThrow(BoundsError);
    {
      using tail = list.borrowMut(1);
      tail.reverse();
      expect(tail.push).toBeUndefined();
    }
    using head = list.borrow(0, 2);
    expect(head.toArray()).toEqual([1, 3]);
  });

  test("objects come out as read-only views, and a shared slice refuses writes", () => {
    const list = Vec.of({ n: 1 });
    const slice = list.slice();
    expect(
      [
        () => (slice.first().n = 2),
        () => ([...list][0].n = 2),
        () => slice.set(0, {}),
        () => slice.push({}),
      ].map(codeOf),
    ).toEqual(["E0594", "E0594", "E0594", "E0596"]);
    const copy = list.toArray();
    copy[0].n = 9;
    expect(list.index(0).n).toBe(1);
    list.clear();
    expect(copy).toEqual([{ n: 9 }]);
  });

  test("a slice of a string in a vector ends when the vector changes", () => {
    const list = Vec.of(RustString.from("a b"));
    const word = list.index(0).slice(0, 1);
    expect(
      [() => list.index(0).clear(), () => list.index(0).move(), () => Vec.of(list.index(0))].map(
        codeOf,
      ),
    ).toEqual(["E0596", "E0507", "E0507"]);
    list.push(RustString.new());
    expect(codeOf(() => word.len())).toBe("E0502");
  });

  test("Slice.from borrows from an owner, a reference, a view and a bare array", () => {
    const owner = own(Uint8Array.of(1, 2));
    SliceMut.from(owner.refMut()).reverse();
    const slices = [owner, owner.ref(), owner.value].map(Slice.from);
    expect(slices.map((slice) => slice.first())).toEqual([2, 2, 2]);
    expect(codeOf(() => SliceMut.from(owner.ref()))).toBe("E0596");
    owner.value[0] = 0;
    expect(slices.map((slice) => codeOf(() => slice.len()))).toEqual(["E0502", "E0502", "E0502"]);
    const bare = [1];
    const shared = Slice.from(bare);
    SliceMut.from(bare).set(0, 5);
    expect([bare, codeOf(() => shared.len())]).toEqual([[5], "E0502"]);
  });

  test("a million slices copy nothing and leave nothing behind", () => {
    const [list, text] = [Vec.from(new Uint8Array(100_000)), RustString.from("x".repeat(100_000))];
    const before = liveHeap();
    for (let i = 0; i < 1_000_000; i++) [list.slice(1), text.slice(1)].pop();
    const kept = Array.from({ length: 1000 }, () => [list.slice(1), text.slice(1), text.asBytes()]);
    expect(liveHeap() - before).toBeLessThan(2_000_000);
    expect(kept[0][0].len()).toBe(99_999);
  });
});

describe("elements that are owners", () => {
  test.each([
    ["truncate", (v) => v.truncate(1), "b c | a"],
    ["clear", (v) => v.clear(), "a b c |"],
    ["set", (v, r) => v.set(1, r("x")), "b | a x c"],
    [
      "assignment through iterMut",
      (v, r) => (v.iterMut().next().value.value = r("x")),
      "a | x b c",
    ],
    ["retain", (v) => v.retain((item) => item.value.name === "b"), "a c | b"],
    ["dedup", (v, r) => (v.push(r("c")), v.dedup()), "c | a b c"],
    ["fill", (v, r) => v.fill(r("x")), "a b c | x' x' x"],
    ["resize up", (v, r) => v.resize(5, r("x")), "| a b c x' x"],
    ["resize down", (v, r) => v.resize(2, r("x")), "c x | a b"],
    ["pop, remove and swapRemove", (v) => [v.swapRemove(0), v.remove(0), v.pop()], "|"],
    ["extendFromSlice", (v, r) => v.extendFromSlice([r("x")]), "| a b c x'"],
    ["append", (v, r) => v.append(Vec.of(r("x"))), "| a b c x"],
    ["toVec", (v) => v.slice(2).toVec().drop(), "c' | a b c"],
    ["splitOff", (v) => v.splitOff(1).drop(), "b c | a"],
    [
      "a drain that is cut short",
      (v) => {
        for (const _ of v.drain(1)) break;
      },
      "c | a",
    ],
    ["an unused intoIter", (v) => v.intoIter()[Symbol.dispose](), "a b c |"],
  ])("drop when Rust drops them: %s", (_, change, order) => {
    const { dropped, resource } = dropLog();
    {
      using list = Vec.from(["a", "b", "c"].map(resource));
      change(list, resource);
      dropped.push("|");
    }
    expect(dropped.join(" ")).toBe(order);
  });

  test("none moves in unless all can", () => {
    const [a, b] = [own(1), own(2)];
    using _guard = b.borrow();
    const list = Vec.new();
    expect(
      [() => Vec.of(a, b), () => list.extend([a, a]), () => list.insert(1, a)].map(codeOf),
    ).toEqual(["E0505", "E0382", "BoundsError"]);
    expect([a.state, list.len()]).toEqual(["owned", 0]);
  });
});

describe("comparing", () => {
  test("text sorts by its bytes, tuples by their elements, and handles by their contents", () => {
    const sorted = (...items) =>
      JSON.stringify([Vec.of(...items)].map((list) => (list.sort(), list))[0]);
    expect(sorted("😀", "\uffff", "a")).toBe('["a","\uffff","😀"]');
    expect(sorted([10, "a"], [9, "b"], [9])).toBe('[[9],[9,"b"],[10,"a"]]');
    expect(sorted(RustString.from("b"), RustString.from("a"))).toBe('["a","b"]');
    expect(sorted(new Date(1), new Date(0))).toContain('000Z","1970');
  });

  test("plain data is equal by content, cycles included", () => {
    const ring = () =>
      ((node) => Object.assign(node, { next: node }))({ set: new Set([1]), at: new Date(0) });
    const list = Vec.of(ring(), { a: [1] }, NaN, new URL("a:b"));
    expect(
      [ring(), { a: [1] }, list.index(3), { a: [2] }, { b: [1] }, NaN, new URL("a:b")].map((item) =>
        list.contains(item),
      ),
    ).toEqual([true, true, true, false, false, false, false]);
  });
});

describe("bad input", () => {
  test.each([-1, 0.5, NaN, Infinity])("the index %d is never wrapped or clamped", (index) => {
    const list = Vec.of(1, 2);
    for (const method of [
      "index",
      "get",
      "slice",
      "trySlice",
      "splitAt",
      "splitAtChecked",
      "splitAtMut",
      "chunks",
      "set",
      "remove",
      "insert",
      "truncate",
      "drain",
      "resize",
      "rotateLeft",
      "borrow",
    ]) {
      expect(() => list[method](index, 1), method).toThrow(BoundsError);
    }
    expect(list.toArray()).toEqual([1, 2]);
  });

  test("messages name the range and the length, or the argument", () => {
    const list = Vec.of(1, 2);
    expect(() => list.slice(1, 5)).toThrow("range 1..5 is out of bounds: the length is 2");
    expect(() => list.slice(2, 1)).toThrow("range 2..1 starts after it ends: the length is 2");
    expect(() => list.index("0")).toThrow("`index` must be a number, got string");
    expect(() => list.resize(2 ** 40, 0)).toThrow("capacity overflow");
    expect(() => Vec.from(3)).toThrow("`items`");
    expect(() => Slice.from(new Set())).toThrow("`source`");
  });

  test("a failed edit leaves the vector as it was", () => {
    const list = Vec.of(3, NaN, 1);
    const broken = (function* () {
      yield 4;
      throw new Error("broken");
    })();
    expect(() => list.sort()).toThrow("NaN has no order");
    expect(() => list.sortBy((a, b) => a > b)).toThrow("must be a number");
    expect(() => list.extend(broken)).toThrow("broken");
    expect(() => list.retain((n) => (n === 1 ? JSON.parse("{") : false))).toThrow(SyntaxError);
    expect(() => list.fill(new URL("a:b"))).toThrow("cannot clone");
    expect(list.toArray()).toEqual([3, NaN, 1]);
  });
});

describe.each(["always", "debug"])("the references of `iterMut`, with views: %s", (views) => {
  const parts = () => {
    const list = Vec.from([{ n: 1 }, { n: 2 }], { views });
    return [list, ...list.iterMut()];
  };

  test("end with the vector's next use, and so does what they have lent", () => {
    const [list, first, second] = parts();
    const lent = second.fieldsMut().n;
    list.len();
    expect([() => first.value, () => first.ref(), () => lent.value].map(codeOf)).toEqual(
      Array(3).fill("E0502"),
    );
  });

  test("end their own borrows, and leave each other's alone", () => {
    const [, first, second] = parts();
    const [a, b] = [first.ref(), second.ref()];
    first.value = { n: 3 };
    expect([codeOf(() => a.value), b.value.n]).toEqual(["E0506", 2]);
  });
});
