import { Iter, own, range, RustString, scope, Str, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf, dropLog } from "../support.js";

const texts = (items) => items.toArray().map(String);

describe("an iterator is one sequence", () => {
  const numbers = () => Vec.of(1, 2, 3, 4);
  const text = () => Str.from("1234");
  test.each(
    Object.entries({
      intoIter: () => numbers().intoIter(),
      iter: () => numbers().iter(),
      chars: () => text().chars(),
      split: () => Str.from("1 2 3 4").split(" "),
      "a split with no back end": () => Str.from("1--2--3--4").split("--"),
      splitn: () => Str.from("1 2 3 4").splitn(9, " "),
      graphemes: () => text().graphemes(),
      range: () => range(1n, 5n),
      generator: () => Iter.from(new Set([1, 2, 3, 4]).values()),
      takeWhile: () => range(1, Infinity).takeWhile((n) => n < 5),
      skipWhile: () => range(0, 5).skipWhile((n) => !n),
      "a take of what has no end": () => range(1, Infinity).take(4),
      "a zip with what has no end": () =>
        numbers()
          .iter()
          .zip(range(0, 2).cycle())
          .map(([n]) => n),
      filter: () => range(1, 9).filter((n) => n < 5),
    }),
  )("%s", (_, make) => {
    const ways = [
      (it) => it.nextBack().value,
      (it) => it.rev().next().value,
      (it) => it.enumerate().rev().next().value[1],
      (it) =>
        it
          .map((item, _index) => item)
          .skip(1)
          .nextBack().value,
    ];
    for (const takeLast of ways) {
      const it = make();
      expect([`${takeLast(it)}`, `${it.next().value}`, texts(it)]).toEqual(["4", "1", ["2", "3"]]);
      expect(it.nextBack()).toEqual({ done: true, value: undefined });
    }
  });

  test("a back end checks its borrow, also once it has read ahead", () => {
    for (const open of [(s) => s.chars(), (s) => s.split("--"), (s) => s.lines().skip(0)]) {
      const text = RustString.from("a--b\nc");
      const it = open(text);
      it.nextBack();
      text.clear();
      expect([() => it.nextBack(), () => it.nth(0)].map(codeOf)).toEqual(["E0502", "E0502"]);
    }
  });

  test("what has no end has no back", () => {
    for (const it of [range(0, Infinity), range(0, 2).cycle(), range(0, Infinity).stepBy(2)])
      expect(() => it.nextBack()).toThrow(/has no end/);
  });
});

describe("with nothing to close, a chain goes on", () => {
  const numbers = () =>
    Str.from("2 7 8 9")
      .split(" ")
      .map((word) => word.parse("u8"));
  test.each(
    Object.entries({
      take: (it) => it.take(it.next().value).toArray(),
      find: (it) => it.find((n) => n === 8),
      break: (it) => {
        for (const n of it) if (n === 8) break;
      },
      destructuring: ([_a, _b, _c]) => {},
      zip: (it) => Vec.of(0, 0, 0).iter().zip(it).count(),
      using: (it) => scope((s) => s.add(it.take(9)).nth(2)),
    }),
  )("after %s", (_, stop) => {
    for (const it of [numbers(), numbers().filter(Boolean), numbers().flatMap((n) => [n])]) {
      stop(it);
      expect(it.toArray()).toEqual([9]);
    }
  });

  test("also over a vector that was given as an argument", () => {
    const it = Vec.of(1).iter().chain(Vec.of(2, 3));
    expect([it.nth(1), it.toArray()]).toEqual([2, [3]]);
  });

  test("but every stop closes a generator, unless that is lent", () => {
    function* count() {
      yield* [1, 2, 3];
    }
    for (const stop of [
      (it) => it.nth(0),
      (it) => it.position(Boolean),
      (it) => it.find(Boolean),
    ]) {
      const [closed, lent] = [Iter.from(count()), Iter.from(count())];
      stop(closed);
      stop(lent.byRef());
      expect([closed.toArray(), lent.toArray()]).toEqual([[], [2, 3]]);
    }
  });
});

describe("from the back, a callback runs only on what is asked for", () => {
  const parse = (word) => word.parse("u8");
  test.each(
    Object.entries({
      iter: () => Vec.from(Str.from("size 1 2").split(" ")).iter(),
      lines: () => Str.from("size\n1\n2").lines(),
      array: () => Iter.from([...Str.from("size 1 2").split(" ")]),
    }),
  )("over %s", (_, words) => {
    expect(words().map(parse).skip(1).rev().toArray()).toEqual([2, 1]);
  });

  test("unless it can see its index, which then counts from the front", () => {
    const seen = [];
    const odd = () => range(0, 6).filter((n) => seen.push(n) && n % 2);
    expect([
      odd()
        .map(({ length }) => length)
        .nextBack().done,
      seen,
    ]).toEqual([false, [5]]);
    const withIndex = [
      (n, index) => [n, index],
      (...args) => args,
      (n, index = -1) => [n, index],
      function (n) {
        // eslint-disable-next-line prefer-rest-params
        return [n, arguments[1]];
      },
      ((n, index) => [n, index]).bind(null),
      Array.of,
      new Proxy((n) => n, { apply: (_, __, args) => args }),
    ];
    for (const fn of withIndex) expect(odd().map(fn).nextBack().value).toEqual([5, 2]);
  });
});

test("passing over items takes no time where it takes none in Rust", () => {
  const far = 2 ** 50;
  expect([
    range(0, Infinity).nth(far),
    range(0, far)
      .skip(far - 2)
      .count(),
    range(0, far)
      .enumerate()
      .skip(3)
      .stepBy(2 ** 49)
      .nth(1),
    range(0, far)
      .rev()
      .nth(far - 1),
    range(0, far).chain(range(0, far)).last(),
    range(0n, 2n ** 70n).nth(far),
  ]).toEqual([far, 2, [2 ** 49 + 3, 2 ** 49 + 3], 0, far - 1, 2n ** 50n]);
});

test("owners are taken two at a time by `byRef`", () => {
  const { dropped, resource } = dropLog();
  const names = (owners) => owners.toArray().map(({ value }) => value.name);
  {
    using it = Vec.from([..."abcde"].map(resource)).intoIter();
    expect([names(it.byRef().take(2)), names(it.byRef().take(2)), dropped]).toEqual([
      ["a", "b"],
      ["c", "d"],
      [],
    ]);
  }
  expect(dropped).toEqual(["e"]);
});

test("a vector that is being flattened is open at both ends", () => {
  const { dropped, resource } = dropLog();
  const rows = ["ab", "c", "de"].map((row) => Vec.from([...row].map(resource)));
  const it = Vec.from(rows).intoIter().flatten();
  const given = [it.next(), it.nextBack()].map(({ value }) => value.value.name);
  it.return();
  expect([given, dropped, it.next().done]).toEqual([["a", "e"], ["b", "c", "d"], true]);
});

describe("owners with an async destructor", () => {
  function files() {
    const closed = [];
    const open = (fd) => own(fd, { dropAsync: async () => closed.push(fd) });
    return { closed, list: Vec.from([1, 2, 3, 4].map(open)) };
  }

  test.each(
    Object.entries({
      break: [
        (it) =>
          it
            .map((file) => file)
            .take(9)
            .return(),
        [1, 2, 3, 4],
      ],
      filter: [(it) => it.filter(({ value }) => value > 2).next(), [1, 2, 4]],
      nth: [(it) => it.byRef().nth(1), [1, 3, 4]],
      peek: [(it) => it.peekable().find(({ value }) => value === 2), [1, 3, 4]],
      rev: [(it) => it.skip(3).rev().toArray(), [1, 2, 3]],
    }),
  )("wait for the end of `await using` after %s", async (_, [use, wanted]) => {
    const { closed, list } = files();
    {
      await using it = list.intoIter();
      use(it);
      expect(closed).toEqual([]);
    }
    expect(closed.sort()).toEqual(wanted);
  });

  test("do so too if it is the end of the chain that is bound", async () => {
    const { closed, list } = files();
    {
      await using it = list.drain().skip(1).peekable();
      it.peek();
      for (const _file of it) break;
    }
    expect(closed).toEqual([1, 3, 4]);
  });

  test("make a stop throw where nothing will await them, and can still be closed", async () => {
    const { closed, list } = files();
    const it = list.intoIter().enumerate();
    it.next();
    expect(() => it.return()).toThrow(/async destructor/);
    expect(() => it[Symbol.dispose]()).toThrow(/async destructor/);
    await it[Symbol.asyncDispose]();
    await it[Symbol.asyncDispose]();
    expect(closed).toEqual([2, 3, 4]);
  });
});

test.each([
  [() => range(0, 10, 2), "stepBy"],
  [() => range(0, 1).chain([1], [2]), "chain(a).chain(b)"],
  [() => range(0, 1).zip([1], [2]), "zip(a).zip(b)"],
  [() => range(0, 1).enumerate(1), "zip"],
  [() => Iter.from([]).flatten(2), "flatten().flatten()"],
  [() => range(0, 1).cycle(2), "take"],
  [() => range(0, 1).last(2), "rev()"],
  [() => range(0, 2.5), "`end` must be a whole number like `start`, got 2.5"],
  [() => range(NaN, 2), "`start` must be a whole number, got NaN"],
  [() => range(0n, 2), "`end` must be a bigint like `start`, got 2"],
])("an argument that would be ignored or is bad is refused: %#", (call, message) => {
  expect(call).toThrow(message);
});

test.each([0, 2, 5000, 5002])("`splice` replaces two or 5,000 elements with %i", (count) => {
  const added = Array.from({ length: count }, (_, at) => -at - 1);
  for (const end of [3, 5001]) {
    const items = Array.from({ length: 6000 }, (_, at) => at);
    const list = Vec.from(items);
    expect([list.splice(1, end, added).toArray(), list.toArray()]).toEqual([
      items.splice(1, end - 1, ...added),
      items,
    ]);
  }
});
