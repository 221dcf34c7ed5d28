import { types } from "node:util";
import {
  configure,
  Mutex,
  own,
  Rc,
  resource,
  RustString,
  RwLock,
  swap,
  unchecked,
  Vec,
} from "ownership-ts";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { random } from "../conformance/random.js";
import { codeOf, stepsOr } from "../support.js";

const OPTION = { views: "debug" };
const connection = () => resource({ close() {} }, { drop: "close" });

afterEach(() => configure({ debug: false }));

describe.each([true, false])("with debug %s", (debug) => {
  beforeEach(() => configure({ debug }));

  const filled = (list) => (list.push({}), list);
  test.each(
    Object.entries({
      own: () => own({}, OPTION).move().clone().ref().value,
      field: () => own({ a: {} }, OPTION).fieldsMut().a.value,
      intoFields: () => own({ a: {} }, OPTION).intoFields().a.value,
      "Vec.new": () => filled(Vec.new(OPTION)).index(0),
      "Vec.withCapacity": () => filled(Vec.withCapacity(4, OPTION)).iter().last(),
      "Rc.new": () => Rc.new({}, OPTION).clone().borrow().value,
      "Mutex.new": () => Mutex.new({}, OPTION).tryLock().value,
      "RwLock.new": () => RwLock.new({}, OPTION).tryRead().value,
    }),
  )("%s gives views only in debug", (_, make) => {
    expect(types.isProxy(make())).toBe(debug);
  });

  test.each(["clone", "toVec", "splitOff", "repeat", "slice"])("`%s` keeps the mode", (method) => {
    const list = Vec.from([{}, {}], OPTION);
    configure({ debug: !debug });
    expect(types.isProxy(list[method](1).index(0))).toBe(debug);
  });

  test("other owners keep their views", () => {
    const outer = own({ inner: own({}, OPTION), plain: {} });
    expect(types.isProxy(outer.value.plain)).toBe(true);
    expect(types.isProxy(outer.value.inner.value)).toBe(debug);
  });

  test("handles are checked", () => {
    const list = Vec.from([{}, {}], OPTION);
    const [slice, items, first] = [list.slice(), list.iter(), list.indexRef(0)];
    list.push({});
    const uses = [() => slice.len(), () => items.next(), () => first.value, () => list.index(3)];
    expect(uses.map(codeOf)).toEqual(["E0502", "E0502", "E0502", "BoundsError"]);
    const book = own({ size: 1 }, OPTION);
    expect(book.withMut(() => codeOf(() => book.value.size))).toBe("E0502");
    book.move();
    expect(codeOf(() => book.value)).toBe("E0382");
  });

  test("a reference on the right of an assignment outlives `value` on its left", () => {
    const totals = own({ a: 1, b: 0 }, OPTION);
    const lent = totals.refMut();
    totals.value.b = lent.value.a;
    expect(totals.value.b).toBe(1);
  });

  test("a destructor is refused", () => {
    const disposable = { [Symbol.dispose]() {} };
    const attempts = [
      () => own(disposable, OPTION),
      () => own({}, { ...OPTION, drop() {} }),
      () => Rc.new(1, { ...OPTION, dropAsync() {} }),
      () => (own({}, OPTION).value = disposable),
    ];
    for (const attempt of attempts)
      expect(attempt).toThrow(/cannot have a destructor with views: "debug"/);
  });

  test("the data is looked through only in debug", () => {
    let looks = 0;
    const watched = new Proxy({}, { ownKeys: () => (looks++, []) });
    const book = own({ watched }, OPTION);
    book.value = { watched };
    const list = Vec.from([watched], OPTION);
    list.push({ watched });
    list.set(0, { watched });
    list.truncate(1);
    list.intoIter().count();
    book.drop();
    expect(looks > 0).toBe(debug);
  });

  test("an owner that was stored through a view still drops with its scope", () => {
    const book = own({ names: [] }, OPTION);
    {
      using moved = RustString.from("moved");
      using lent = RustString.from("lent");
      book.value.names.push(moved.move(), lent);
    }
    expect(`${book.value.names[0]}`).toBe("moved");
    expect(codeOf(() => `${book.value.names[1]}`)).toBe("E0382");
  });

  test("a container that is stored with views in it stays the one that is stored", () => {
    const book = own({ first: { id: 1 }, lists: [] }, OPTION);
    const [list, set] = [[book.value.first], new Set([book.value.first])];
    book.value.lists.push(list, set);
    list.push(2);
    set.add(2);
    expect(book.value.lists.map((each) => [...each].length)).toEqual([2, 2]);
  });
});

describe("debug refuses what only a view could make right", () => {
  beforeEach(() => configure({ debug: true }));

  test.each(
    Object.entries({
      connection,
      own: () => own(1),
      Vec: () => Vec.of(1),
      Rc: () => Rc.new(1, OPTION),
    }),
  )("another owner: %s", (_, make) => {
    const inner = make();
    const book = own({ list: [], slot: 0 }, OPTION);
    const attempts = [
      () => own({ deep: [inner] }, OPTION),
      () => Vec.new(OPTION).push(inner),
      () => Vec.new(OPTION).append(Vec.of({ inner })),
      () => book.value.list.push(inner),
      () => swap(book.fieldsMut().slot, own({ inner })),
      () => (book.unchecked().list.push(inner), book.drop()),
    ];
    for (const attempt of attempts) expect(attempt).toThrow(/cannot hold .*views: "debug"/);
    expect(inner.state).toBe("owned");
  });

  test("but not strings, references, or owners with the option", () => {
    const text = RustString.from("a");
    const held = [text.slice(), RustString.from("b"), own(1, OPTION), Vec.new(OPTION)];
    expect(own(held, OPTION).value).toHaveLength(4);
  });

  test("a shared view is not cloned as it is stored, and the message says how to", () => {
    const list = Vec.from([{ id: 1 }], OPTION);
    for (const target of [Vec.new(OPTION), Vec.new()]) {
      expect(() => target.push(list.index(0))).toThrow(/E0507[^]*cloned\(\)/);
      target.push(structuredClone(unchecked(list.index(0))));
      target.extend(list.iter().cloned());
      expect(target.toArray()).toEqual([{ id: 1 }, { id: 1 }]);
    }
  });

  test("another owner's view is not stored, as it would stay a view", () => {
    expect(codeOf(() => Vec.new(OPTION).push(own({}).value))).toBe("E0507");
  });
});

test("the option is checked, and a callback's extra arguments are none", () => {
  expect(() => own(1, { views: "never" })).toThrow(/"always" or "debug"/);
  expect(() => Vec.new({ view: "debug" })).toThrow(/options.view/);
  expect(() => Vec.new([1])).toThrow(/Vec.of/);
  expect([[1], [2]].map(Vec.from).map(String)).toEqual(["[1]", "[2]"]);
});

/** Each takes the program's state and a small number. `held` is whatever an earlier step has kept. */
const STEPS = [
  (s, n) => s.list.push({ n, tags: [] }),
  (s, n) => s.book.value.rows.push({ n, tags: [n] }),
  (s, n) => s.book.withMut((book) => book.value.byKey.set(n, { n, tags: [] })),
  (s, n) => (s.held = s.list.get(n) ?? s.held),
  (s, n) => (s.held = s.list.getMut(n)?.value ?? s.held),
  (s, n) => (s.held = s.book.value.rows[n] ?? s.held),
  (s, n) => (s.held = s.book.ref().value.byKey.get(n) ?? s.held),
  (s) => (s.held = s.always.value),
  (s) => (s.held = s.list.pop() ?? s.held),
  (s, n) => (s.held = { n, tags: [], inner: s.held }),
  (s, n) => (s.held = { n, tags: [], name: RustString.from(`${n}`) }),
  (s) => s.list.push(s.held),
  (s) => s.book.value.rows.push(s.held),
  (s, n) => s.book.value.byKey.set(n, s.held),
  (s) => s.others.push(s.held),
  (s, n) => s.held.tags.push(n),
  (s, n) => (s.held.n += n),
  (s) => s.list.iterMut().forEach((item) => item.value.n++),
  (s) => s.list.sortBy((a, b) => b.n - a.n),
  (s, n) => s.list.retain((item) => item.n !== n),
  (s) => s.list.extend(s.others.iter().cloned()),
  (s) => s.others.append(s.list),
  (s) => s.others.clear(),
  (s, n) => (s.book.value.rows = s.book.value.rows.filter((row) => row.n !== n)),
  (s) => (s.book = s.book.clone()),
  (s) =>
    (s.list = Vec.from(
      s.list.drain().filter((item) => item.n % 2),
      OPTION,
    )),
];

test("a random program that passes in debug gives the same data with it off", () => {
  const run = (steps, debug) => {
    configure({ debug });
    const state = {
      list: Vec.from([{ n: 0, tags: [] }], OPTION),
      book: own({ rows: [{ n: 1, tags: [] }], byKey: new Map() }, OPTION),
      others: Vec.new(),
      always: own({ n: 2, tags: [] }),
      held: { n: 3, tags: [] },
    };
    for (const [step, n] of steps) step(state, n);
    const { rows, byKey } = state.book.value;
    return JSON.stringify([state.list, rows, [...byKey], state.others, state.always]);
  };
  const count = stepsOr(4000);
  let passed = 0;
  for (let seed = 0; seed < count; seed++) {
    const { list, pick, int } = random(`views ${seed}`);
    const steps = list(14, () => [pick(STEPS), int(3)]);
    let expected;
    try {
      expected = run(steps, true);
    } catch (error) {
      if (error.code) continue;
      throw error;
    }
    passed++;
    expect(run(steps, false), steps.join("\n")).toBe(expected);
  }
  expect(passed).toBeGreaterThan(count / 2);
  expect(passed).toBeLessThan(count);
});
