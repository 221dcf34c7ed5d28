// Each kind of handle and view under each kind of assertion, inside a scope that ends before the
// runner prints. A case holds 41, and is compared with one that holds 41 or 42.
const assert = require("node:assert");
const { own, Rc, resource, RustString, scope, Vec } = require("ownership-ts");

class Point {
  constructor(n) {
    this.n = n;
  }
}

const DATA = {
  record: (n) => ({ list: [n] }),
  array: (n) => [n],
  instance: (n) => new Point(n),
  map: (n) => new Map([["k", n]]),
  set: (n) => new Set([n]),
  date: (n) => new Date(n),
  bytes: (n) => Uint8Array.of(n),
};

const HANDLES = {
  Owned: (s, n) => s.add(own({ n })),
  Ref: (s, n) => s.add(own(n)).ref(),
  guard: (s, n) => s.add(s.add(own([n])).borrowMut()),
  element: (s, n) => s.add(Vec.of(n)).indexMut(0),
  Vec: (s, n) => s.add(Vec.of(own(n))),
  Slice: (s, n) => s.add(Vec.of(0, n)).slice(1),
  RustString: (s, n) => s.add(RustString.from(`${n}`)),
  Str: (s, n) => s.add(RustString.from(` ${n}`)).trim(),
  Rc: (s, n) => s.add(Rc.new([n])),
};

/** Each kind gives what is under test, and what that is compared with. */
const KINDS = [
  ...Object.entries(DATA).map(([name, make]) => [
    name,
    (s, n) => [s.add(own(make(41))).value, make(n)],
  ]),
  ["resource", (s, n) => [s.add(resource(new Point(41), { drop() {} })).value, new Point(n)]],
  ...Object.entries(HANDLES).map(([name, make]) => [name, (s, n) => [make(s, 41), make(s, n)]]),
];

module.exports = function define(test, expect, mock) {
  const ASSERTIONS = { deepStrictEqual: (a, b) => assert.deepStrictEqual(a, b) };
  if (expect) {
    Object.assign(ASSERTIONS, {
      toEqual: (a, b) => expect(a).toEqual(b),
      toStrictEqual: (a, b) => expect(a).toStrictEqual(b),
      toMatchObject: (a, b) => expect({ a, other: 1 }).toMatchObject({ a: b }),
      toContainEqual: (a, b) => expect([a]).toContainEqual(b),
      toHaveBeenCalledWith(a, b) {
        const spy = mock();
        spy(a);
        expect(spy).toHaveBeenCalledWith(b);
      },
    });
  }
  let failing = 0;
  for (const [how, check] of Object.entries(ASSERTIONS)) {
    for (const [kind, make] of KINDS) {
      // Vitest's `toContainEqual` finds any two maps or sets equal, with or without a view.
      if (how === "toContainEqual" && /^(map|set)$/.test(kind)) continue;
      failing++;
      test(`fails ${how} of ${kind}`, () => scope((s) => check(...make(s, 42))));
      // `node:assert` asks the engine what a value is, which a proxy cannot answer for these.
      if (how === "deepStrictEqual" && /^(map|set|date|bytes)$/.test(kind)) continue;
      test(`passes ${how} of ${kind}`, () => scope((s) => check(...make(s, 41))));
    }
  }
  if (expect) {
    failing += 2;
    test("fails toContain of array", () =>
      scope((s) => expect(s.add(own([41])).value).toContain(42)));
    test("fails toContain of Vec", () =>
      scope((s) => expect(s.add(Vec.of(41)).slice()).toContain(42)));
    test("passes toHaveBeenCalledWith after the borrow", () => {
      const spy = mock();
      own({ n: 41 }).with(({ value }) => void spy(value));
      expect(spy).toHaveBeenCalledWith({ n: 41 });
    });
  }
  process.stdout.write(`FAILING ${failing}\n`);
};
