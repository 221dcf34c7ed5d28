import { inspect } from "node:util";
import { format, RustString, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { thrown } from "../support.js";

/** A chain over a generator, with a log of its closing. */
function overGenerator() {
  const log = [];
  function* count() {
    try {
      yield* [1, 2, 3];
    } finally {
      log.push("closed");
    }
  }
  return { log, chain: Vec.new().iter().chain(count()) };
}

describe.each([
  ["strings", (word) => word],
  ["records", (word) => ({ toString: () => word })],
  ["RustStrings", (word) => RustString.from(word)],
])("%s need no drop, so `intoIter()` goes on after", (_, make) => {
  const isDash = (word) => `${word}` === "--";
  test.each([
    ["find", (words) => words.find(isDash)],
    ["some", (words) => words.some(isDash)],
    ["every", (words) => words.every((word) => !isDash(word))],
    ["position", (words) => words.position(isDash)],
    ["nth", (words) => words.nth(1)],
    ["take", (words) => words.take(2).toArray()],
    ["takeWhile", (words) => words.takeWhile((word) => !isDash(word)).toArray()],
  ])("%s", (_, stop) => {
    const words = Vec.from(["a", "--", "b"].map(make)).intoIter();
    stop(words);
    expect(words.toArray().map(String)).toEqual(["b"]);
  });
});

test("`rev` gives each item its index from the front, whatever the callback declares", () => {
  for (const pair of [(x, i) => x + i, (x, i = 0) => x + i, (...args) => args.join("")])
    expect(Vec.of("a", "b", "c").iter().map(pair).rev().toArray()).toEqual(["c2", "b1", "a0"]);
  const odd = Vec.of("a", "b", "c", "d")
    .iter()
    .filter((_, i = 0) => i % 2);
  expect(
    odd
      .map((x, i = 0) => x + i)
      .rev()
      .toArray(),
  ).toEqual(["d1", "b0"]);
});

test("disposing a peekable that has peeked closes its generator", () => {
  const { log, chain } = overGenerator();
  {
    using ahead = chain.peekable();
    ahead.peek();
  }
  expect(log).toEqual(["closed"]);
});

test("an iterator prints nothing of its loans", () => {
  const numbers = Vec.of(1, 2);
  expect(inspect(numbers.iter().map(String))).toBe("Iter {}");
  expect(inspect(numbers.iter().peekable())).toBe("Peekable {}");
  expect(`${format("{:?}", numbers.iter())}`).toMatch(/^Iter( \{ ?\})?$/);
});

describe("the language's helpers keep to its specification", () => {
  test.each(["map", "filter", "flatMap"])("`%s` refuses re-entry", (name) => {
    const numbers = Vec.of(1, 2).iter();
    const helper = numbers[name](() => [helper.next()]);
    expect(() => helper.next()).toThrow(/already running/);
    expect(helper.next().done).toBe(true);
  });

  test("a result that is no object is a TypeError", () => {
    const broken = { [Symbol.iterator]: () => ({ next: () => 1 }) };
    expect(() =>
      Vec.of(1)
        .iter()
        .flatMap(() => broken)
        .next(),
    ).toThrow(TypeError);
    expect(() =>
      Vec.of(1)
        .iter()
        .flatMap(() => "text")
        .next(),
    ).toThrow(TypeError);
  });

  test.each([
    "map",
    "filter",
    "flatMap",
    "take",
    "drop",
    "find",
    "some",
    "every",
    "forEach",
    "reduce",
  ])("a bad argument to `%s` closes the source", (name) => {
    const { log, chain } = overGenerator();
    chain.next();
    expect(() => chain[name](-1)).toThrow(/must be/);
    expect(log).toEqual(["closed"]);
  });

  test("a callback's error wins over one from closing", () => {
    const error = new RangeError();
    const endless = { next: () => ({ value: 1 }), return: () => JSON.parse("{") };
    const chain = Vec.new()
      .iter()
      .chain({ [Symbol.iterator]: () => endless });
    const failing = chain.map(() => {
      throw error;
    });
    expect(thrown(() => failing.next())).toBe(error);
  });
});
