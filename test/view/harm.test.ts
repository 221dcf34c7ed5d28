// A correct program gives the same result with the library as without it.
import { own, RustString, scope, unchecked, Vec } from "ownership-ts";
import { createHmac, createSecretKey } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { createWriteStream, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { finished, pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { createSecureContext } from "node:tls";
import { types } from "node:util";
import { afterAll, describe, expect, test, vi } from "vitest";
import { codeOf, dropLog, thrown } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "ownership-ts-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("what needs the real thing gets it", () => {
  test("a native handle in a class's field is bare", () => {
    const key = createSecretKey(Buffer.from("k"));
    const digest = (secret) => createHmac("sha256", secret).update("x").digest("hex");
    expect(digest(own({ key }).value.key)).toBe(digest(key));
    expect(types.isProxy(own(createSecureContext()).value.context)).toBe(false);
  });

  test("buffers, errors and promises get no view", async () => {
    const data = {
      buffer: new ArrayBuffer(4),
      error: new RangeError("no"),
      later: Promise.resolve(1),
    };
    const view = own(data).value;
    for (const key of Object.keys(data)) expect(view[key]).toBe(data[key]);
    expect(new Uint8Array(own(new ArrayBuffer(4)).value).length).toBe(4);
    const failure = thrown(() => {
      using state = own({ error: new Error("kept") });
      throw state.value.error;
    });
    expect(failure.message).toBe("kept");
  });

  test("bytes are never sent as text, and the user's own text works", async () => {
    for (const bytes of [Uint8Array.of(1, 2), Buffer.from([1, 2])]) {
      const view = own(bytes).value;
      for (const send of [
        () => new Response(view),
        () => new Blob([view]),
        () => new Request("http://localhost", { method: "POST", body: view }),
      ])
        expect(send).toThrow(/unchecked/);
      expect([`${view}`, view.toString(), String(view)]).toEqual(Array(3).fill(String(bytes)));
      expect(await new Response(unchecked(view)).text()).toBe("\x01\x02");
    }
  });

  test.each([1500, 1000, -1, -6e13, 8.64e15, NaN])("the date %d is copied exactly", (time) => {
    const { at } = own({ at: new Date(time) }).value;
    expect([+new Date(at), at + "", `${at}`]).toEqual([
      time,
      ...Array(2).fill(String(new Date(time))),
    ]);
  });

  test("views in a method's arguments are unwrapped, also inside literals", async () => {
    const path = join(folder, "writev");
    await using file = own(await open(path, "w"));
    const buffer = own(Buffer.from("ab"));
    const list = [buffer.value, buffer.ref().value];
    await file.value.writev(list);
    expect([readFileSync(path, "utf8"), types.isProxy(list[0])]).toEqual(["abab", true]);
  });

  test("unchecked() gives the object behind any view, and counts as the method does", () => {
    const data = { rows: [{}] };
    const owner = own(data);
    const reader = owner.ref();
    expect(unchecked(owner.ref().value.rows[0])).toBe(data.rows[0]);
    expect(reader.value.rows.length).toBe(1);
    expect(unchecked(owner.value.rows)).toBe(data.rows);
    expect(codeOf(() => reader.value)).toBe("E0502");
    for (const other of [data, owner, 1, undefined]) expect(unchecked(other)).toBe(other);
  });
});

describe("a view behaves as its object", () => {
  test("a function in plain data is itself, unless it is listed in `mutators`", () => {
    class Thing {}
    const f = () => 1;
    const view = own({ f, Thing, bump: f }, { mutators: ["bump"] }).ref().value;
    expect([view.f === f, new Thing() instanceof view.Thing]).toEqual([true, true]);
    expect(codeOf(() => view.bump())).toBe("E0596");
  });

  test("a method uses the receiver that it is given", () => {
    class Named {
      constructor(name) {
        this.name = name;
      }
      greet() {
        return this.name;
      }
    }
    const { greet } = own(new Named("a")).value;
    const other = new Named("b");
    expect([
      greet(),
      greet.call(other),
      greet.apply(own(other).value),
      greet.bind(other)(),
    ]).toEqual(["a", "b", "b", "b"]);
    expect(codeOf(() => own([]).value.push.call(own([]).ref().value, 1))).toBe("E0596");
  });

  test("an accumulator is the caller's own", () => {
    const gather = (list, item) => (list.push(item), list);
    for (const bytes of [Uint8Array.of(1), Buffer.of(1), [1]])
      expect(own(bytes).ref().value.reduceRight(gather, [])).toEqual([1]);
  });

  test("an object that inherits from a view gets its own properties", () => {
    const owner = own({ a: 1 });
    const heir = Object.create(owner.ref().value);
    heir.a = 2;
    expect([heir.a, owner.value.a]).toEqual([2, 1]);
  });

  test("a view can be frozen, and still gives views", () => {
    const data = { inner: {} };
    const view = Object.freeze(own(data).value);
    expect([Object.isFrozen(data), Object.isFrozen(view), types.isProxy(view.inner)]).toEqual([
      true,
      true,
      true,
    ]);
  });
});

describe("an ended view", () => {
  test("can be the result of a promise", async () => {
    const result = await own(new Set()).withMut(async (s) => s.value.add(1));
    expect(codeOf(() => result.size)).toBe("E0597");
  });

  test("lets a listener be taken off", async () => {
    const emitter = new EventEmitter();
    const owner = own(emitter);
    const event = once(owner.value, "done");
    owner.drop();
    emitter.emit("done", 1);
    expect([await event, emitter.listenerCount("error")]).toEqual([[1], 0]);
  });

  test("lets Node's streams finish, and is still refused to the user", async () => {
    const failing = new Readable({
      read() {
        this.destroy(new Error("broken"));
      },
    });
    let view;
    {
      using out = own(createWriteStream(join(folder, "out")), { drop: (s) => s.destroy() });
      view = out.value;
      await expect(pipeline(failing, view)).rejects.toThrow("broken");
    }
    {
      using through = own(new PassThrough(), { drop: (s) => s.destroy() });
      through.value.end().resume();
      await finished(through.value);
    }
    await setTimeout(30);
    expect(codeOf(() => view.destroyed)).toBe("E0597");
    await expect(async () => pipeline(Readable.from(["x"]), view)).rejects.toThrow("E0597");
  });
});

describe("a destructor runs exactly once", () => {
  const fixed = (log, name) => own(name, { name, drop: () => log.push(name) });

  test("an owner behind a shared view is cloned, or refused", () => {
    const { dropped, resource } = dropLog();
    own([resource("a")]).with((r) => own(r.value.slice()).drop());
    const lender = own([fixed(dropped, "b"), new URL("a:b")]);
    for (const at of [0, 1])
      expect(codeOf(() => lender.with((r) => own([r.value[at]])))).toBe("E0507");
    expect(dropped).toEqual(["a'"]);
  });

  test("an owner that two values hold drops with the last", () => {
    const { dropped, resource } = dropLog();
    const [from, to] = [own([{ c: resource("a") }, { c: resource("b") }]), own([])];
    from.withMut((r) => own(r.value.slice()).drop());
    to.value.push(from.value[1]);
    from.value.length = 1;
    expect(dropped).toEqual([]);
    from.drop();
    to.drop();
    expect(dropped).toEqual(["a", "b"]);
  });

  test("a swap by two assignments says how to reorder", () => {
    const { resource } = dropLog();
    const v = own([{ c: resource("a") }, { c: resource("b") }]).value;
    expect(() => ([v[0], v[1]] = [v[1], v[0]])).toThrow(/E0382.*`a`[^]*reverse/);
  });

  test.each([
    ["fill", (v) => v.list.fill(0), "a b"],
    ["copyWithin", (v) => v.list.copyWithin(0, 1), "a"],
    ["a map's key", (v) => v.map.delete([...v.map.keys()][0]), "k"],
    ["a new accessor", (v) => Object.defineProperty(v, "list", { get() {} }), "a b"],
  ])("what %s removes drops", (_, edit, order) => {
    const { dropped, resource } = dropLog();
    const owner = own({ list: [resource("a"), resource("b")], map: new Map([[resource("k"), 1]]) });
    edit(owner.value);
    expect(dropped.join(" ")).toBe(order);
    owner.drop();
    expect(dropped.toSorted()).toEqual(["a", "b", "k"]);
  });

  test("the destructor through the owner's view is the drop, and through a borrow is refused", async () => {
    const value = { [Symbol.dispose]: vi.fn() };
    const handle = await open(import.meta.filename);
    {
      using owner = own(value);
      await using file = own(handle);
      expect(codeOf(() => owner.refMut().value[Symbol.dispose]())).toBe("E0507");
      owner.value[Symbol.dispose]();
      await file.value[Symbol.asyncDispose]();
      expect([owner.state, file.state, handle.fd]).toEqual(["dropped", "dropped", -1]);
    }
    expect(value[Symbol.dispose]).toHaveBeenCalledOnce();
  });

  test("a setter runs once, and what it displaces drops once", () => {
    const { dropped, resource } = dropLog();
    class Slot {
      #held = resource("old");
      set held(next) {
        this.#held.drop();
        this.#held = next;
      }
      set broken(_) {
        throw new Error("no");
      }
    }
    const plain = own({
      _held: resource("a"),
      set held(next) {
        this._held = next;
      },
    });
    plain.value.held = resource("b");
    own(new Slot()).value.held = resource("new");
    plain.drop();
    const kept = resource("kept");
    expect(() => (own(new Slot()).value.broken = kept)).toThrow("no");
    expect([dropped, kept.state]).toEqual([["a", "old", "b"], "owned"]);
  });

  test.each([
    [
      "using",
      (owner) => {
        using _ = owner;
      },
    ],
    ["scope", (owner) => scope((s) => void s.add(owner))],
  ])("a synchronous %s drops what it can, and then throws", async (_, leave) => {
    const log = [];
    const later = own("later", { dropAsync: (name) => log.push(name) });
    expect(() => leave(own([fixed(log, "a"), later, fixed(log, "b")]))).toThrow("await using");
    await later.dropAsync();
    expect(log).toEqual(["a", "b", "later"]);
  });

  test("an owner from another copy of the package is refused", async () => {
    vi.resetModules();
    const foreign = (await import("ownership-ts")).own(1, { drop() {} });
    for (const store of [
      () => Vec.of(foreign),
      () => own({ foreign }),
      () => own([]).value.push(foreign),
    ])
      expect(store).toThrow("another copy");
    own(foreign).drop();
    expect(foreign.state).toBe("dropped");
  });
});

describe("a borrow is enforced", () => {
  test("a key from a shared view is stored as a clone, and is still found", () => {
    const lender = own([{ n: 1 }]);
    const [row] = lender.ref().value;
    for (const [keys, add] of [
      [own(new Set()).value, (set) => set.add(row)],
      [own(new Map()).value, (map) => map.set(row, 1)],
    ]) {
      [...add(add(keys)).keys()][0].n++;
      expect([row.n, keys.size, keys.delete(row), keys.size]).toEqual([1, 1, true, 0]);
    }
  });

  test("a shared borrow of the whole meets a mutable borrow of a nested owner", () => {
    const owner = own({ s: RustString.from("a"), deep: own({ inner: own({ n: own(1) }) }) });
    const writer = owner.value.s.refMut();
    owner.ref();
    expect(codeOf(() => writer.pushStr("b"))).toBe("E0502");
    using _guard = owner.value.deep.value.inner.value.n.borrowMut();
    for (const holder of [owner, owner.value.deep, owner.value.deep.value.inner])
      expect([codeOf(() => holder.borrow()), codeOf(() => holder.refMut())]).toEqual([
        "E0502",
        "E0499",
      ]);
  });
});

describe("large values", () => {
  test("a list of 20,000 nested owners is walked, borrowed and written", () => {
    let list = own({ n: 0 });
    for (let i = 0; i < 20_000; i++) list = own({ n: 0, next: list });
    let last;
    for (let node = list; node; node = node.value.next) (last = node).value.n++;
    let sum = 0;
    for (let node = list; node; node = node.ref().value.next) sum += node.with((r) => r.value.n);
    list.move();
    expect([sum, codeOf(() => last.value.n)]).toEqual([20_001, "E0382"]);
  });

  test("a list that grows at its head keeps its last owner, and drops it once", () => {
    let drops = 0;
    const tail = () => ({ last: own(0, { drop: () => drops++ }) });
    const [whole, field] = [own(tail()), own({ head: tail() })];
    for (let i = 0; i < 20_000; i++) {
      whole.value = { next: whole.value };
      field.value.head = { next: field.value.head };
    }
    for (let i = 0; i < 20_000; i++) field.value.head = field.value.head.next;
    expect(drops).toBe(0);
    whole.value = {};
    field.drop();
    expect(drops).toBe(2);
  });

  test("a vector grows to its limit in one step, and no further", () => {
    const list = Vec.of(1);
    list.resize(2 ** 21 + 5, 7);
    expect([list.len(), list.first(), list.last()]).toEqual([2 ** 21 + 5, 1, 7]);
    expect(() => list.resize(2 ** 26 + 1, 0)).toThrow("capacity overflow");
    expect(() => list.resize(2 ** 26, {})).toThrow("capacity overflow");
  });
});
