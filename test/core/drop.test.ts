import { drop, own, scope } from "ownership-ts";
import { describe, expect, test, vi } from "vitest";
import { codeOf, dropLog, thrown } from "../support.js";

const tick = () => new Promise((resolve) => setTimeout(resolve));
const failing = (message) =>
  own(0, {
    drop: () => {
      throw new Error(message);
    },
  });

describe("destructors", () => {
  test("the destructor gets the bare value once, however often it moved", () => {
    const value = { [Symbol.dispose]: vi.fn() };
    {
      using a = own(value);
      using b = a.move();
      using _c = b.move();
    }
    expect(value[Symbol.dispose].mock.contexts).toEqual([value]);
  });

  test("an option takes the place of the value's own destructor", () => {
    const [value, option] = [{ [Symbol.dispose]: vi.fn() }, vi.fn()];
    drop(own(value, { drop: option }));
    expect(option.mock.calls[0][0]).toBe(value);
    expect(value[Symbol.dispose]).not.toHaveBeenCalled();
  });

  test("intoInner and replace run no destructor, and free the resource for a new owner", () => {
    const value = { [Symbol.dispose]: vi.fn() };
    expect(own(own(value).intoInner()).replace(null)).toBe(value);
    expect(own(value).state).toBe("owned");
    expect(value[Symbol.dispose]).not.toHaveBeenCalled();
  });

  test("a resource cannot have two owners", () => {
    const value = { [Symbol.dispose]() {} };
    const owner = own(value);
    expect(
      [() => own(value), () => own(owner.value), () => (own(0).value = value)].map(codeOf),
    ).toEqual(["E0382", "E0382", "E0382"]);
  });

  test("the end of a scope under a guard drops, ends the guard and throws", () => {
    const { dropped, resource } = dropLog();
    const owner = resource("a");
    const guard = owner.borrow();
    expect(codeOf(() => owner[Symbol.dispose]())).toBe("E0597");
    expect([dropped, codeOf(() => guard.value)]).toEqual([["a"], "E0597"]);
    guard.release();
  });

  test("a destructor that throws does not stop the others, and errors chain", () => {
    const { dropped, resource } = dropLog();
    const error = thrown(() => own([failing("1"), resource("a"), failing("2")]).drop());
    expect([error.name, error.error.message, error.suppressed.message, dropped]).toEqual([
      "SuppressedError",
      "2",
      "1",
      ["a"],
    ]);
  });

  test("Copy excludes a destructor and objects", () => {
    expect(codeOf(() => own(1, { copy: true, drop() {} }))).toBe("E0184");
    expect(() => own([{}], { copy: true })).toThrow("primitive");
    expect(() => (own(1, { copy: true }).value = {})).toThrow("primitive");
  });
});

describe("nested owners", () => {
  test("drop after their container, depth first and in order", () => {
    const { dropped, resource } = dropLog();
    const value = {
      a: own([resource("a")]),
      b: new Map([[resource("b"), resource("c")]]),
      d: new Set([resource("d")]),
    };
    value.self = value;
    own(value, { drop: () => dropped.push("outer") }).drop();
    expect(dropped).toEqual(["outer", "a", "b", "c", "d"]);
  });

  test("a destructor can move one out", () => {
    const { dropped, resource } = dropLog();
    let saved;
    own({ inner: own([resource("a")]) }, { drop: (v) => (saved = v.inner.move()) }).drop();
    expect([dropped, saved.state]).toEqual([[], "owned"]);
  });

  test("a guard on one refuses the whole drop before any destructor runs", () => {
    const { dropped, resource } = dropLog();
    const inner = resource("b");
    using _guard = inner.borrow();
    const outer = own([resource("a"), inner]);
    expect([
      codeOf(() => outer.drop()),
      codeOf(() => (outer.value = [])),
      dropped,
      outer.state,
    ]).toEqual(["E0505", "E0505", [], "owned"]);
  });

  test("an owner given directly is moved in", () => {
    const { dropped, resource } = dropLog();
    const [a, b] = [resource("a"), resource("b")];
    const outer = own(a);
    outer.value = b;
    expect([a.state, b.state, [...dropped]]).toEqual(["moved", "moved", ["a"]]);
    expect(codeOf(() => (outer.value = outer))).toBe("E0505");
    outer.drop();
    expect(dropped).toEqual(["a", "b"]);
  });

  test("what the new value takes over from the old one is not dropped", () => {
    const { dropped, resource } = dropLog();
    const list = own([resource("a"), resource("b")]);
    list.value = list.value.filter((item) => item.value.name === "b");
    expect(dropped).toEqual(["a"]);
    list.drop();
    expect(dropped).toEqual(["a", "b"]);
  });

  test("data 100,000 deep drops and clones", () => {
    const { dropped, resource } = dropLog();
    let value = resource("leaf");
    for (let i = 0; i < 100_000; i++) value = { next: value };
    let owner = own(value);
    for (let i = 0; i < 100_000; i++) owner = own([owner]);
    owner.clone().drop();
    owner.drop();
    expect(dropped).toEqual(["leaf'", "leaf"]);
  });
});

describe("async", () => {
  const slow = (log, name) => own(name, { dropAsync: () => tick().then(() => log.push(name)) });

  test("each destructor is awaited in turn, and the handle dies at once", async () => {
    const log = [];
    const owner = own([slow(log, "a"), own("b", { drop: (v) => log.push(v) })]);
    const done = owner.dropAsync();
    expect(owner.state).toBe("dropped");
    await done;
    expect(log).toEqual(["a", "b"]);
    await expect(owner.dropAsync()).rejects.toThrow("E0382");
  });

  test("a synchronous drop is refused, and loses nothing", async () => {
    const log = [];
    {
      await using owner = own([own("a", { drop: (v) => log.push(v) }), slow(log, "b")]);
      expect(() => owner.drop()).toThrow("await using");
      expect(() => owner[Symbol.dispose]()).toThrow("await using");
      expect(log).toEqual([]);
    }
    expect(log).toEqual(["a", "b"]);
  });

  test("scope awaits its callback and its destructors", async () => {
    const log = [];
    const result = await scope(async (s) => {
      s.add(slow(log, "a"));
      await tick();
      s.add(slow(log, "b"));
      return 7;
    });
    expect([result, log]).toEqual([7, ["b", "a"]]);
    await expect(scope(async (s) => JSON.parse(s.add(slow(log, "c")).value))).rejects.toThrow(
      SyntaxError,
    );
    expect(log.at(-1)).toBe("c");
  });
});

describe("scope", () => {
  test("releases guards and drops owners in reverse, also on a throw", () => {
    const { dropped, resource } = dropLog();
    const error = thrown(() =>
      scope((s) => {
        s.add(s.add(resource("a")).borrow());
        s.add(failing("drop"));
        s.add(resource("b"));
        throw new Error("body");
      }),
    );
    expect([dropped, error.error.message, error.suppressed.message]).toEqual([
      ["b", "a"],
      "drop",
      "body",
    ]);
  });

  test("spares what was moved out, and takes nothing after its end", () => {
    const { dropped, resource } = dropLog();
    const [owner, ended] = scope((s) => [s.add(resource("a")).move(), s]);
    expect([dropped, codeOf(() => ended.add(owner))]).toEqual([[], "E0597"]);
  });
});
