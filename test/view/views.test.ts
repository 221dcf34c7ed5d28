import { own, Vec } from "ownership-ts";
import { EventEmitter, once } from "node:events";
import { open } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { format, inspect, types } from "node:util";
import { describe, expect, test } from "vitest";
import { codeOf, dropLog } from "../support.js";

describe("accesses", () => {
  test("a path is one access, made at its end", () => {
    const owner = own({ items: [1] });
    const writer = owner.refMut();
    const { items } = owner.value;
    writer.value.items.push(2);
    items.push(3);
    expect(codeOf(() => writer.value)).toBe("E0499");
    using _guard = owner.borrowMut();
    expect([
      codeOf(() => owner.value.items.push(4)),
      codeOf(() => owner.value.items.length),
    ]).toEqual(["E0499", "E0502"]);
  });

  test("a view dies with the handle that it came from", () => {
    const owner = own({ n: 1 });
    const view = owner.value;
    const next = owner.move();
    const later = next.value;
    next[Symbol.dispose]();
    expect([codeOf(() => view.n), codeOf(() => later.n)]).toEqual(["E0382", "E0597"]);
  });

  test("unchecked() is a read on a Ref and a write elsewhere", () => {
    const value = {};
    const owner = own(value);
    const reader = owner.ref();
    expect(owner.ref().unchecked()).toBe(reader.unchecked());
    expect(owner.unchecked()).toBe(value);
    expect(codeOf(() => reader.unchecked())).toBe("E0502");
  });

  test("frozen and cyclic data behave", () => {
    const value = Object.freeze({ list: Object.freeze([Object.freeze({ n: 1 })]) });
    const view = own(value).value;
    expect([JSON.stringify(view), { ...view.list[0] }, Object.keys(view.list)]).toEqual([
      JSON.stringify(value),
      { n: 1 },
      ["0"],
    ]);
    expect(() => (view.list[0].n = 2)).toThrow(TypeError);
    const cycle = {};
    cycle.self = cycle;
    const ring = own(cycle).value;
    expect(ring.self.self).toBe(ring);
  });

  test("logging shows the state, never throws and is no access", () => {
    const owner = own({ list: [1] });
    const writer = owner.refMut();
    const { list } = writer.value;
    expect([owner, owner.value, writer, list].map((value) => inspect(value))).toEqual([
      "Owned({ list: [ 1 ] })",
      "View({ list: [ 1 ] })",
      "RefMut({ list: [ 1 ] })",
      "View([ 1 ])",
    ]);
    list.push(2);
    owner.with(() => expect(inspect(owner)).toContain("<borrowed>"));
    owner.move();
    expect([owner, writer, list].map((value) => inspect(value))).toEqual([
      "Owned(<moved>)",
      "RefMut(<ended>)",
      "View(<ended>)",
    ]);
    expect(format("%o", list)).toContain("Proxy");
  });
});

describe("storing", () => {
  test("a view is never stored, however deep, and the caller's copy keeps its views", () => {
    const owner = own({ items: [{ n: 1 }, { n: 2 }], index: new Map() });
    owner.withMut(({ value: v }) => {
      const kept = Object.freeze(v.items.filter((item) => item.n > 1));
      v.items = kept;
      v.index.set(kept[0], { deep: [new Set([kept[0]])] });
      expect(types.isProxy(kept[0])).toBe(true);
    });
    const { items, index } = owner.intoInner();
    expect([items, index.get(items[0]).deep[0].has(items[0])]).toEqual([[{ n: 2 }], true]);
  });

  test("what is stored beside a view keeps its identity", () => {
    const [key, beside] = [{}, {}];
    const owner = own({ item: {}, index: new Map() });
    owner.value.index.set(key, { beside, item: owner.value.item });
    expect(owner.intoInner().index.get(key).beside).toBe(beside);
  });

  test("own() cleans its value too, and a dead view is refused", () => {
    const source = own({ a: {} });
    const { a } = source.value;
    expect(types.isProxy(own({ a }).intoInner().a)).toBe(false);
    source.drop();
    const target = own([]);
    expect([codeOf(() => target.value.push(1, [a])), target.value.length]).toEqual(["E0382", 0]);
  });

  test("data from a shared borrow is stored as a copy, so its new owner cannot write to the lender", () => {
    const lender = own({ rows: [{ n: 1, at: new Date(0) }] });
    using reader = lender.borrow();
    const { rows } = reader.value;
    const other = own({ list: [], seen: new Set() }).value;
    other.first = rows[0];
    other.list.push(...rows);
    for (const row of [
      other.first,
      other.list[0],
      own(rows).value[0],
      Vec.from(rows).indexMut(0).value,
    ]) {
      row.n++;
      row.at.setTime(5);
    }
    expect([rows[0].n, rows[0].at.getTime(), other.first.n]).toEqual([1, 0, 2]);
    expect(other.seen.add(rows[0]).has(rows[0])).toBe(true);
  });

  test("an owner that is stored moves in, and one that is discarded drops", () => {
    const { dropped, resource } = dropLog();
    const a = resource("a");
    const v = own({
      slot: resource("old"),
      list: [resource("x"), resource("y")],
      map: new Map([
        [1, resource("m")],
        [2, resource("n")],
      ]),
    }).value;
    v.slot = a;
    delete v.slot;
    v.list.length = 1;
    v.list = [];
    v.map.set(1, resource("o"));
    v.map.delete(2);
    v.map.clear();
    expect([a.state, dropped]).toEqual(["moved", ["old", "a", "y", "x", "m", "n", "o"]]);
  });

  test("an owner that is still reachable by another path is not dropped", () => {
    const { dropped, resource } = dropLog();
    const v = own({ all: [{ r: resource("a") }, { r: resource("b") }] }).value;
    v.current = v.all[0];
    v.current = v.all[1];
    v.all = v.all.slice(0, 1);
    expect(dropped).toEqual([]);
    v.current = null;
    expect(dropped).toEqual(["b"]);
  });

  test("a refused write moves no owner", () => {
    const a = own(1);
    const v = own(Object.freeze({ list: Object.freeze([]) })).value;
    expect([codeOf(() => (v.x = a)), codeOf(() => v.list.push(a)), a.state]).toEqual([
      "TypeError",
      "TypeError",
      "owned",
    ]);
  });
});

describe("a nested owner", () => {
  const make = () => own({ a: own([1]), b: own([2]), count: 0 });

  test("obeys the outer borrow", () => {
    const guard = make().borrow();
    const { a } = guard.value;
    const reference = a.ref();
    const refused = [
      () => (a.value = []),
      () => a.value.push(1),
      () => a.borrowMut(),
      () => a.move(),
      () => a.drop(),
      () => a.intoInner(),
    ];
    expect(refused.map(codeOf)).toEqual(["E0594", "E0596", "E0596", "E0507", "E0507", "E0507"]);
    expect(a.clone().intoInner()).toEqual([1]);
    guard.release();
    expect([() => a.value, () => reference.value].map(codeOf)).toEqual(["E0597", "E0597"]);
  });

  test("is borrowed apart from its siblings", () => {
    const outer = make();
    using a = outer.value.a.borrowMut();
    const b = outer.value.b.refMut();
    outer.value.count++;
    a.value.push(b.value.pop());
    expect([[...a.value], codeOf(() => outer.value.a.borrow())]).toEqual([[1, 2], "E0502"]);
  });

  test("borrows the whole from a move, a drop and a mutable borrow", () => {
    const outer = make();
    const guard = outer.value.a.borrow();
    expect(
      [
        () => outer.move(),
        () => outer.drop(),
        () => outer.borrowMut(),
        () => (outer.value.a = 0),
      ].map(codeOf),
    ).toEqual(["E0505", "E0505", "E0502", "E0505"]);
    guard.release();
    const reference = outer.value.a.ref();
    outer.move();
    expect(codeOf(() => reference.value)).toBe("E0505");
  });

  test("frees its guard when the outer borrow ends", () => {
    const outer = make();
    const guard = outer.withMut((o) => o.value.a.borrowMut());
    expect([codeOf(() => guard.value), outer.value.a.borrows.mutable]).toEqual(["E0597", false]);
  });

  test("can be taken out, and its borrowed handle then follows its fate", () => {
    const list = own([own(1)]);
    const borrowed = list.value[0];
    list.value.pop().drop();
    expect(codeOf(() => borrowed.value)).toBe("E0382");
  });
});

describe("real things", () => {
  test("a class keeps its private fields, and its listed mutators need a mutable borrow", () => {
    class Counter {
      #count = 0;
      history = [];
      add() {
        this.#count++;
        return this;
      }
      get summary() {
        return { count: this.#count };
      }
      set count(count) {
        this.#count = count;
      }
    }
    const owner = own(new Counter(), { mutators: ["add"] });
    const view = owner.value;
    view.count = 5;
    expect(view.add().add()).toBe(view);
    const shared = owner.ref().value;
    const { summary } = shared;
    expect(
      [() => shared.add(), () => (shared.count = 0), () => shared.history.push(1)].map(codeOf),
    ).toEqual(["E0596", "E0594", "E0596"]);
    owner.drop();
    expect([summary, codeOf(() => shared.summary)]).toEqual([{ count: 7 }, "E0505"]);
  });

  test("a FileHandle is read through a view and closed by its owner", async () => {
    const handle = await open(import.meta.filename);
    let view;
    {
      await using file = own(handle);
      view = file.value;
      const buffer = own(Buffer.alloc(6));
      await view.read(buffer.value, 0, 6, 0);
      expect(buffer.value.toString()).toBe("import");
    }
    expect([handle.fd, codeOf(() => view.stat())]).toEqual([-1, "E0597"]);
  });

  test("a loopback socket echoes through a view", async () => {
    await using server = own(createServer((peer) => peer.pipe(peer)));
    await once(server.value.listen(0, "127.0.0.1"), "listening");
    const socket = own(connect(server.value.address().port, "127.0.0.1"), {
      drop: (s) => s.destroy(),
      mutators: ["write"],
    });
    expect(codeOf(() => socket.with((s) => s.value.write("no")))).toBe("E0596");
    const view = socket.value;
    view.write("ping");
    expect(String(await once(view, "data"))).toBe("ping");
    socket.drop();
    expect(codeOf(() => view.write("late"))).toBe("E0382");
  });

  test("an EventEmitter adds, calls and removes listeners", () => {
    const calls = [];
    const listener = (n) => calls.push(n);
    const guard = own(new EventEmitter()).borrow();
    const chained = guard.value.on("tick", listener);
    chained.emit("tick", 1);
    chained.off("tick", listener).emit("tick", 2);
    guard.release();
    expect([calls, codeOf(() => chained.emit("tick", 3))]).toEqual([[1], "E0597"]);
  });

  test("a function is a resource too", () => {
    const owner = own((n) => n + 1);
    const call = owner.value;
    expect(call(1)).toBe(2);
    owner.drop();
    expect(codeOf(() => call(1))).toBe("E0382");
  });
});
