// Each favour that a default view does, and what `views: "debug"` does instead in both its modes.
import { types } from "node:util";
import {
  configure,
  Mutex,
  own,
  range,
  Rc,
  resource,
  RustString,
  RwLock,
  Slice,
  SliceMut,
  unchecked,
  Vec,
} from "ownership-ts";
import { assertNoLeaks } from "ownership-ts/testing";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { codeOf } from "../support.js";

const D = { views: "debug" };

class Bag {
  items = [];
  add(item) {
    this.items.push(item);
  }
  size = () => this.items.length;
}

afterEach(() => configure({ debug: false }));

describe.each([true, false])("with debug %s", (debug) => {
  beforeEach(() => configure({ debug }));

  test.each(
    Object.entries({
      own: (data) => own(data, D),
      Ref: (data) => own(data, D).ref(),
      RefMut: (data) => own({ data }, D).fieldsMut().data,
      Rc: (data) => Rc.new(data, D),
      Mutex: (data) => Mutex.new(data, D),
      RwLock: (data) => RwLock.new(data, D),
    }),
  )("`toJSON` of %s is a snapshot", (_, make) => {
    const data = { pw: "x", done: [1] };
    const snapshot = make(data).toJSON();
    delete snapshot.pw;
    data.done.push(2);
    expect([snapshot, data]).toEqual([{ done: [1] }, { pw: "x", done: [1, 2] }]);
  });

  test("another owner's view reaches a method as a view", () => {
    const bag = own(new Bag(), D);
    const held = Mutex.new({ job: { id: 1 } }).tryLock();
    bag.value.add(held.value.job);
    bag.value.add([held.value.job]);
    expect(bag.value.items[0]).toBe(held.value.job);
    held.release();
    const { items } = bag.value;
    expect([() => items[0].id, () => items[1][0].id].map(codeOf)).toEqual(["E0597", "E0597"]);
  });

  test("and a built-in's method too", () => {
    const [bytes, other] = [own(Buffer.from("a"), D), own(Buffer.from("a"))];
    expect(() => bytes.value.equals(other.value)).toThrow(TypeError);
    expect(bytes.value.equals(own(Buffer.from("a"), D).value)).toBe(true);
  });

  test("a method that is taken off its object has no `this`", () => {
    const [seen, bag] = [own(new Set([1]), D), own(new Bag(), D)];
    expect(() => [1, 2].filter(seen.value.has)).toThrow(TypeError);
    expect(() => [1].forEach(bag.value.add)).toThrow(TypeError);
    expect(() => seen.value.has.call(own(new Set()).value, 1)).toThrow(TypeError);
    expect([1, 2].filter(seen.value.has, seen.value)).toEqual([1]);
    expect([0].map(bag.value.size)).toEqual([0]);
  });

  test("an owner that is stored through `value` is not moved, nor copied", () => {
    const [trail, at] = [own([], D), own({ x: 0 }, { ...D, copy: true })];
    for (let step = 0; step < 3; step++) {
      at.value.x = step;
      trail.value.push(at);
    }
    const [name, bag] = [RustString.from("a"), own(new Bag(), { ...D, mutators: ["add"] })];
    bag.value.add(name);
    bag.value.last = name;
    own(new Map(), D).value.set(1, name);
    expect([trail.value.map((each) => each.value.x), name.state]).toEqual([[2, 2, 2], "owned"]);
  });

  test("an owner inside is not dropped with its place", () => {
    const names = Array.from({ length: 4 }, () => RustString.from("a"));
    const book = own({ a: names[0], b: names[1] }, D);
    delete book.value.a;
    book.drop();
    const list = Vec.from([{ name: names[2] }, { name: names[3] }], D);
    list.truncate(1);
    list.intoIter().count();
    expect(names.map(({ state }) => state)).toEqual(Array(4).fill("owned"));
  });

  test("a guard on an owner inside outlasts the borrow that it was reached by", () => {
    const inner = own(1, D);
    const outer = own({ inner }, D);
    const guard = outer.withMut(({ value }) => value.inner.borrowMut());
    expect(inner.tryBorrow()).toBeUndefined();
    guard.release();
    expect(inner.tryBorrow()).toBeDefined();
  });

  test("`value` is refused under a mutable guard, used or not", () => {
    const book = own({}, D);
    expect(book.withMut(() => codeOf(() => book.value))).toBe("E0502");
  });

  test("data is nothing to borrow from", () => {
    const borrowsFrom = own({}, D).value;
    expect(() => resource({}, { drop() {}, borrowsFrom })).toThrow(/borrowsFrom/);
  });

  test("a slice of a list inside is that of a bare list", () => {
    const name = RustString.from("a");
    const book = own({ list: [{ name }] }, D);
    SliceMut.from(book.value.list).set(0, {});
    expect([name.state, types.isProxy(Slice.from(book.value.list).first())]).toEqual([
      "dropped",
      true,
    ]);
  });

  test("a slice of the field finds its elements again", () => {
    const book = own({ list: [{}, {}] }, D);
    const second = Slice.from(book.fields().list).index(1);
    expect(book.value.list.indexOf(second)).toBe(1);
  });

  test("`collect`, `partition` and `unzip` take the option", () => {
    const records = () => range(0, 4).map((id) => ({ id }));
    const lists = [
      records().collect(Vec, D),
      ...records().partition(({ id }) => id % 2, D),
      ...records().zip(records()).unzip(D),
    ];
    expect(lists.map((list) => types.isProxy(list.first()))).toEqual(Array(5).fill(debug));
    const items = records();
    for (const use of ["collect", "partition"])
      expect(() => items[use](Vec, { view: "debug" })).toThrow(/options.view/);
    for (const into of [Map, RustString]) expect(() => items.collect(into, D)).toThrow(TypeError);
    expect(items.count()).toBe(4);
  });

  test.each(
    Object.entries({
      flatten: (rows) => Vec.from([rows], D).intoIter().flatten(),
      twice: (rows) =>
        Vec.from([[rows]], D)
          .drain()
          .flatten()
          .flatten(),
      flatMap: (rows) =>
        Vec.from([{ rows }], D)
          .intoIter()
          .flatMap((each) => each.rows),
      map: (rows) =>
        Vec.from([{ rows }], D)
          .intoIter()
          .map((each) => each.rows)
          .flatten(),
      enumerate: (rows) =>
        Vec.from([rows], D)
          .intoIter()
          .enumerate()
          .flatMap(([, each]) => each),
    }),
  )("a chain takes its own vectors apart: %s", (_, flatten) => {
    const row = { id: 1 };
    const flat = flatten(Vec.from([row], D)).collect(Vec, D);
    expect(flat.pop()).toBe(row);
  });

  test("but not one that a callback looks up", () => {
    const shared = Vec.from([1], D);
    expect(
      Vec.from([{}, {}], D)
        .intoIter()
        .flatMap(() => shared)
        .sum(),
    ).toBe(2);
  });

  test("a spread of the value does not look through what stays", () => {
    let looks = 0;
    const watched = new Proxy({}, { ownKeys: () => (looks++, []) });
    const state = own({ big: { watched }, n: 0 }, D);
    looks = 0;
    for (let n = 1; n < 4; n++) state.value = { ...state.value, n };
    expect([looks, state.value.n]).toEqual([0, 3]);
  });
});

describe("debug refuses where a view would know more than bare data", () => {
  beforeEach(() => configure({ debug: true }));

  test("a search for an element by another handle's view", () => {
    const row = {};
    const book = own({ list: [row], set: new Set([row]), map: new Map([[row, 1]]) }, D);
    const element = Slice.from(book.value.list).index(0);
    const { list, set, map } = book.value;
    for (const search of [list.indexOf.bind(list), set.has.bind(set), map.get.bind(map)])
      expect(() => search(element)).toThrow(/another handle's view[^]*unchecked/);
    expect([list.indexOf(unchecked(element)), list.indexOf(own({}).value)]).toEqual([0, -1]);
  });

  test("an owner inside, whose class the message names once", () => {
    expect(() => Vec.from([Vec.new()], D)).toThrow(
      '`Vec` cannot hold this Vec with views: "debug":',
    );
    expect(() => own([own(1)], D)).toThrow("cannot hold the Owned named `number` with");
  });

  test("a `try…` that only a guard on an owner inside stands in the way of", () => {
    const outer = own({ inner: own(1, D) }, D);
    using _guard = outer.value.inner.borrow();
    expect(codeOf(() => outer.tryBorrowMut())).toBe("E0502");
  });

  test("an arrow function of a class, once its borrow has ended or under a guard", () => {
    const bag = own(new Bag(), D);
    const { size } = bag.value;
    expect(bag.withMut(() => codeOf(size))).toBe("E0502");
  });
});

test("a leak check of all owners does not blame those inside, which nothing drops", () => {
  configure({ debug: true });
  const check = (fn) => () => assertNoLeaks(fn, { all: true });
  expect(check(() => own({ name: RustString.from("a") }, D).drop())).not.toThrow();
  expect(check(() => void RustString.from("a"))).toThrow(/never dropped/);
});
