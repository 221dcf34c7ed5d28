import { own, scope, Vec } from "ownership-ts";
import { open } from "node:fs/promises";
import { describe, expect, test, vi } from "vitest";
import { codeOf, dropLog } from "../support.js";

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
