import "core-js/actual/iterator/index.js";
import { own, RustString, Str, Vec } from "ownership-ts";
import { describe, expect, test, vi } from "vitest";
import { random as seeded } from "../conformance/random.js";
import { codeOf, dropLog, stepsOr } from "../support.js";

const mine = new Error("mine");

test("a chain is lazy, from either end", () => {
  const seen = [];
  const chain = Vec.of(1, 2, 3)
    .iter()
    .map((n) => seen.push(n))
    .rev();
  expect([[...seen], chain.next().value, seen]).toEqual([[], 1, [3]]);
});

test.each([
  ["map", (it) => it.map(String)],
  ["rev", (it) => it.rev()],
  ["a rev that has read ahead", (it) => it.enumerate().rev()],
  ["peekable", (it) => it.peekable()],
  ["zip", (it) => Vec.of(1, 2).intoIter().zip(it)],
])("%s checks its borrow at each step", (_, adapt) => {
  const text = RustString.from("abc");
  const chain = adapt(text.chars());
  chain.next();
  chain.peek?.();
  text.clear();
  expect(codeOf(() => chain.next())).toBe("E0502");
});

test("an iterator that only borrows goes on after a loop, `nth` or `position`", () => {
  const chars = Str.from("abcdef")
    .chars()
    .map((c) => c)
    .peekable();
  for (const _ of chars) break;
  expect([chars.nth(1), chars.position((c) => c === "d"), chars.peek(), chars.count()]).toEqual([
    "c",
    0,
    "e",
    2,
  ]);
});

describe("the language's helpers have the language's meaning", () => {
  const pair = (item, index) => [item, index];
  test.each([
    ["map", pair],
    ["filter", (_, i) => i % 2],
    ["flatMap", pair],
    ["flatMap", () => "text"],
    ["take", 1.9],
    ["take", Infinity],
    ["take", -1],
    ["take", NaN],
    ["drop", 2],
    ["drop", undefined],
    ["reduce", (a, b, i) => a + b * i],
    ["reduce", (a, b) => `${a}${b}`, undefined],
    ["some", (_, i) => i > 1],
    ["every", (n) => n < 7],
    ["find", (_, i) => i === 1],
    ["forEach", pair],
    ["map", 1],
  ])("%s(%s)", (name, ...args) => {
    const outcome = (run) => {
      try {
        const result = run();
        return result?.next ? [...result] : result;
      } catch (error) {
        return error.name;
      }
    };
    for (const items of [[], [5, 6, 7]]) {
      const ours = Vec.from(items).iter();
      const wanted = outcome(() => items.values()[name](...args));
      expect(outcome(() => ours[name](...args))).toEqual(wanted);
      expect(outcome(() => Iterator.prototype[name].call(Vec.from(items).iter(), ...args))).toEqual(
        wanted,
      );
    }
  });

  test("stopping early closes an iterator that it was given", () => {
    const other = () => ({ next: () => ({ value: 1 }), return: vi.fn(() => ({})) });
    const [zipped, inner] = [other(), other()];
    Vec.of(1).iter().zip(zipped).count();
    Vec.of(1)
      .iter()
      .flatMap(() => inner)
      .take(2)
      .count();
    expect([zipped, inner].map((it) => it.return.mock.calls.length)).toEqual([1, 1]);
  });
});

test("`collect` and `cloned` give what borrows nothing", () => {
  const [rows, names] = [Vec.of({ n: 1 }), Vec.of(RustString.from("a"))];
  const copies = [
    rows.iter().collect(Vec),
    rows.iter().enumerate().cloned().toArray(),
    names.iter().cloned().collect(Vec),
    names.iter().collect(RustString),
  ];
  rows.drop();
  names.drop();
  expect(JSON.parse(JSON.stringify(copies))).toEqual([[{ n: 1 }], [[0, { n: 1 }]], ["a"], "a"]);
});

test.each([
  [(it) => it.collect(Array), "Vec or RustString"],
  [(it) => it.collect(RustString), "`item 0` must be text"],
  [(it) => it.map(String).sum(), "`item 0` must be a number"],
  [(it) => it.stepBy(0), "at least 1"],
  [(it) => it.zip(1), "`other`"],
  [(it) => it.max((a, b) => b - a), "maxByKey"],
])("a bad use names its cause: %#", (use, message) => {
  expect(() => use(Vec.of(1).iter())).toThrow(message);
});

test("bigints are summed as bigints", () => {
  expect(
    Str.from("1 2")
      .split(" ")
      .map((n) => n.parse("u64"))
      .sum(),
  ).toBe(3n);
});

test("a chain over `intoIter()` drops each owner that it does not hand out, once", () => {
  const random = seeded("owning chains");
  for (let round = 0; round < stepsOr(3000); round++) {
    const { dropped, resource } = dropLog();
    let made = 0;
    const owners = () => Vec.from(random.list(5, () => resource(String(made++)))).intoIter();
    const maybe = (result) => {
      if (random.chance(0.05)) throw mine;
      return result;
    };
    const test = () => maybe(random.chance(0.6));
    const n = () => random.int(3);
    const ADAPTERS = [
      (it) => it.map((item) => maybe({ item })),
      (it) => it.filter(test),
      (it) => it.take(n()),
      (it) => it.skip(n()),
      (it) => it.stepBy(n() + 1),
      (it) => it.takeWhile(test),
      (it) => it.skipWhile(test),
      (it) => it.enumerate(),
      (it) => it.rev(),
      (it) => it.zip(owners()),
      (it) => it.zip([1, 2]),
      (it) => it.chain(owners()),
      (it) => it.peekable(),
      (it) => it.flatMap((item) => maybe(Vec.of([item]).intoIter())),
      (it) => it.flatMap((item) => [item, [0]]),
    ];
    const CONSUMERS = [
      (it) => it.toArray(),
      (it) => it.collect(Vec),
      (it) => it.find(test),
      (it) => it.some(test),
      (it) => it.every(test),
      (it) => it.position(test),
      (it) => it.nth(n()),
      (it) => it.count(),
      (it) => it.last(),
      (it) => it.minByKey(() => maybe(n())),
      (it) => it.maxByKey(() => maybe(n())),
      (it) => {
        for (const item of it) return item;
      },
    ];
    const steps = [...random.list(3, () => random.pick(ADAPTERS)), random.pick(CONSUMERS)];
    let result;
    try {
      result = steps.reduce((it, step) => step(it), owners());
    } catch (error) {
      if (error !== mine) throw error;
    }
    own([result]).drop();
    expect(
      dropped.sort((a, b) => a - b),
      steps.join("\n"),
    ).toEqual(Array.from({ length: made }, (_, at) => String(at)));
  }
});

test("a chain over plain items drops no owner that a callback looks up", () => {
  const kept = own(1);
  Vec.of(0)
    .intoIter()
    .map(() => kept)
    .count();
  expect(kept.state).toBe("owned");
});
