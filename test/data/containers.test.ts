import { own } from "ownership-ts";
import { inspect, types } from "node:util";
import { describe, expect, test } from "vitest";
import { codeOf } from "../support.js";
import { methodsOf as allMethodsOf } from "./methods.js";

const CONTAINERS = {
  object: () => ({ a: 1, b: 2 }),
  array: () => [3, 1, 2],
  map: () =>
    new Map([
      [1, 2],
      [3, 4],
    ]),
  set: () => new Set([1, 2]),
  date: () => new Date(86_400_000),
  typed: () => Float64Array.of(3, 1, 2),
  buffer: () => Buffer.from("0123456789abcdef"),
  dataView: () => new DataView(new ArrayBuffer(16)),
};

/** Every method that `value` has, so that one which a later runtime adds is tested too. */
const methodsOf = (value) => allMethodsOf(value).filter((key) => key !== inspect.custom);

const ARGUMENTS = [
  [],
  [1],
  [1, 2],
  [0, 1],
  [7, 0, 1],
  ["ab"],
  ["ab", 0, 1],
  [[9]],
  [(a, b) => a - b || 1],
];
const REFLECTION = [
  (v) => v.size,
  (v) => v.length,
  (v) => v[0],
  (v) => "a" in v,
  Object.keys,
  (v) => ({ ...v }),
  JSON.stringify,
  (v) => Object.hasOwn(v, 0),
];
const ASSIGNMENTS = [
  (v) => (v[0] = 5),
  (v) => delete v.a,
  (v) => Object.defineProperty(v, "x", { value: 1 }),
  (v) => Object.assign(v, { a: 5 }),
];

function attempt(call) {
  try {
    const result = call();
    return typeof result?.next === "function" ? [...result] : result;
  } catch (error) {
    return error.code?.startsWith("E0") ? error.code : "throws";
  }
}

describe.each(Object.entries(CONTAINERS))("%s", (_, make) => {
  test("every method does through a view what it does to the bare value", () => {
    for (const key of methodsOf(make())) {
      for (const args of ARGUMENTS) {
        // It would print the callback's source.
        if (key === "join" && typeof args[0] === "function") continue;
        const [bare, owner] = [make(), own(make())];
        const [theirs, ours] = [bare, owner.value].map((target) =>
          JSON.stringify(
            attempt(() => target[key](...args)),
            (_, v) => (typeof v === "bigint" ? String(v) : v),
          ),
        );
        expect([ours, inspect(owner.intoInner())], `${String(key)}(${args})`).toEqual([
          theirs,
          inspect(bare),
        ]);
      }
    }
  });

  test("nothing changes it through a shared borrow", () => {
    for (const key of methodsOf(make())) {
      for (const args of ARGUMENTS) {
        const [bare, owner] = [make(), own(make())];
        attempt(() => bare[key](...args));
        const result = attempt(() => owner.ref().value[key](...args));
        if (inspect(bare) !== inspect(make()))
          expect(["E0594", "E0596"], String(key)).toContain(result);
        expect(inspect(owner.intoInner()), String(key)).toBe(inspect(make()));
      }
    }
    for (const assign of ASSIGNMENTS)
      expect(codeOf(() => assign(own(make()).ref().value))).toBe("E0594");
  });

  test("every way in is refused once the borrow has ended", () => {
    const guard = own(make()).borrowMut();
    const view = guard.value;
    const detached = methodsOf(make()).map((key) => view[key]);
    const iterators = ["keys", "values", "entries", Symbol.iterator].flatMap(
      (key) => view[key]?.() ?? [],
    );
    guard.release();
    const ways = [
      ...detached,
      ...iterators.map((iterator) => () => iterator.next()),
      ...[...REFLECTION, ...ASSIGNMENTS].map((use) => () => use(view)),
    ];
    expect(new Set(ways.map(codeOf))).toEqual(new Set(["E0597"]));
  });

  test("it keeps its class", () => {
    expect(own(make()).value).toBeInstanceOf(make().constructor);
    expect(Array.isArray(own(make()).value)).toBe(Array.isArray(make()));
  });
});

test("elements, iterators and callback arguments are views", () => {
  const item = { n: 1 };
  const v = own({
    list: [item, item],
    map: new Map([[item, item]]),
    set: new Set([item]),
    bytes: Buffer.from("ab"),
  }).value;
  const seen = [
    v.list.at(0),
    v.list.find(Boolean),
    ...v.list.slice(),
    v.map.get(item),
    ...[...v.map].flat(),
    ...v.set,
    v.bytes.subarray(1),
    v.bytes.slice(1),
  ];
  for (const container of [v.list, v.map, v.set, v.bytes])
    container.forEach((...args) => seen.push(...args.filter((arg) => typeof arg === "object")));
  v.list.sort((a, b) => seen.push(a, b));
  seen.push(Object.getOwnPropertyDescriptor(v, "list").value, ...Object.values(v));
  expect(seen.filter((value) => !types.isProxy(value))).toEqual([]);
});

test("what a method takes out comes back bare", () => {
  const items = [{}, {}, {}];
  const v = own([...items]).value;
  expect([v.shift(), ...v.splice(0, 1), v.pop()].map((item, at) => item === items[at])).toEqual([
    true,
    true,
    true,
  ]);
});

test("an element is found by its view or bare, and is the same view each time", () => {
  const [item, callback] = [{}, () => {}];
  const v = own({ list: [item, callback], map: new Map([[item, 1]]), set: new Set([item]) }).ref()
    .value;
  for (const key of [item, v.list[0]]) {
    expect([
      v.list.includes(key),
      v.list.indexOf(key),
      v.list.lastIndexOf(key),
      v.map.get(key),
      v.set.has(key),
    ]).toEqual([true, 0, 0, 1, true]);
  }
  expect([
    v.list === v.list,
    v.list[0] === [...v.set][0],
    v.list.map === v.list.map,
    v.list[1] === callback,
  ]).toEqual([true, true, true, true]);
});

test("a method cannot be turned against a shared borrow", () => {
  const v = own({
    list: [1],
    bytes: Buffer.from("ab"),
    count: 0,
    bump() {
      this.count++;
    },
  }).ref().value;
  const attacks = [
    () => v.list.push.call(v.list, 2),
    () => v.list.push.bind(v.list)(2),
    () => own(Buffer.from("x")).value.copy(v.bytes),
    () => v.bytes.subarray(1).fill(0),
  ];
  expect(attacks.map(codeOf)).toEqual(["E0596", "E0596", "E0596", "E0596"]);
  expect([() => v.bump(), () => Array.prototype.push.call(v.list, 2)].map(codeOf)).toEqual([
    "E0594",
    "E0594",
  ]);
});
