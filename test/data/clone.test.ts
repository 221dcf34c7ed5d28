import { own } from "ownership-ts";
import { expect, test } from "vitest";
import { codeOf, dropLog } from "../support.js";

test("a clone shares nothing, and keeps cycles and shared parts", () => {
  const part = { n: 1 };
  const value = {
    a: part,
    b: [part],
    map: new Map([[part, new Set([part])]]),
    date: new Date(5),
    re: /a/g,
    bytes: Buffer.from("x"),
    ints: Int16Array.of(1),
  };
  value.self = value;
  const copy = own(value).clone().intoInner();
  expect(copy).toStrictEqual(value);
  for (const key of Object.keys(value)) expect(copy[key]).not.toBe(value[key]);
  expect([copy.self === copy, copy.b[0] === copy.a, copy.map.get(copy.a).has(copy.a)]).toEqual([
    true,
    true,
    true,
  ]);
  copy.bytes[0] = 0;
  expect(value.bytes.toString()).toBe("x");
});

test("a clone keeps frozenness, holes and a key named __proto__", () => {
  const value = Object.freeze({ ...JSON.parse('{"__proto__": {"x": 1}}'), holes: new Array(2) });
  const copy = own(value).clone().intoInner();
  expect([
    Object.isFrozen(copy),
    copy.x,
    Object.keys(copy),
    0 in copy.holes,
    copy.holes.length,
  ]).toEqual([true, undefined, ["__proto__", "holes"], false, 2]);
});

test("a class instance needs its own clone() or the option", () => {
  class Secret {
    #n = 1;
    n = () => this.#n;
  }
  class Cloneable extends Secret {
    clone = () => new Cloneable();
  }
  class Tags extends Set {}
  expect(() => own({ deep: [new Secret()] }).clone()).toThrow("cannot clone `Secret`");
  expect(() => own(new Tags()).clone()).toThrow("cannot clone `Tags`");
  expect(own([new Cloneable()]).clone().value[0].n()).toBe(1);
  expect(
    own(new Secret(), { clone: () => new Secret() })
      .clone()
      .value.n(),
  ).toBe(1);
});

test("a refused clone makes no resource, and a failed one drops those that it made", () => {
  const { dropped, resource } = dropLog();
  expect(() => own([resource("a"), own(3, { name: "fd", drop() {} })]).clone()).toThrow(
    "cannot clone `fd`",
  );
  expect(dropped).toEqual([]);
  expect(() => own([resource("b"), own(0, { clone: () => JSON.parse("{") })]).clone()).toThrow(
    SyntaxError,
  );
  expect(dropped).toEqual(["b'"]);
});

test("a clone option cannot hand the same resource to a second owner", () => {
  expect(codeOf(() => own({}, { drop() {}, clone: (v) => v }).clone())).toBe("E0382");
});

test("cloning reads, also the nested owners", () => {
  const inner = own(1);
  using _guard = inner.borrowMut();
  expect(codeOf(() => own({ inner }).clone())).toBe("E0502");
});
