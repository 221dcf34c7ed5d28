import { Mutex, own } from "ownership-ts";
import { assertNoLeaks, dropSpy, track, watch } from "ownership-ts/testing";
import { EventEmitter } from "node:events";
import { setTimeout } from "node:timers/promises";
import { types } from "node:util";
import { describe, expect, test } from "vitest";
import { rejection, reportsOf, thrown } from "../support.js";

const mine = new Error("mine");
const found = ({ leaks }) => leaks.map(({ name, code }) => code ?? name);

class Client extends EventEmitter {
  open = true;
  query(ms) {
    return ms ? setTimeout(ms) : Promise.resolve();
  }
  close(error) {
    if (error) throw error;
    this.open = false;
  }
  async end(error) {
    await null;
    await this.query();
    if (error) throw error;
  }
  giveUp() {
    this.close();
  }
}

class Pool {
  client = new Client();
  #checkOut() {
    this.client.release = () => {};
    return this.client;
  }
  now() {
    return this.#checkOut();
  }
  async later(error) {
    if (error) throw error;
    return this.#checkOut();
  }
  thenable() {
    return { then: (resolve) => void resolve(this.#checkOut()) };
  }
  connect(callback) {
    const client = this.#checkOut();
    queueMicrotask(() => callback(null, client, client.release));
    return this;
  }
  put(client) {
    if (client !== this.client) throw mine;
  }
}

describe("what a method gives", () => {
  describe.each([
    ["now", (pool) => pool.now()],
    ["later", (pool) => pool.later()],
    ["thenable", (pool) => pool.thenable()],
    ["connect", (pool) => new Promise((resolve) => pool.connect((_, client) => resolve(client)))],
  ])("by `%s`", (method, get) => {
    test("is a leak until it is ended, each time that it is given", async () => {
      using _ = watch(Pool.prototype, method, { drop: "release" });
      const pool = new Pool();
      const cycle = async () => (await get(pool)).release();
      expect(found(await track(() => cycle().then(cycle)))).toEqual([]);
      expect(found(await track(() => cycle().then(() => get(pool))))).toEqual(["Client"]);
      expect(types.isProxy(await get(pool))).toBe(false);
    });

    test("can be returned to its giver, unless that throws", async () => {
      using _ = watch(Pool.prototype, method, { returnedBy: "put", name: "item" });
      const [pool, other] = [new Pool(), new Pool()];
      expect(found(await track(async () => pool.put(await get(pool))))).toEqual([]);
      const misplace = async () => {
        const client = await get(pool);
        expect(() => other.put(client)).toThrow(mine);
      };
      expect(found(await track(misplace))).toEqual(["item"]);
    });
  });

  test("is ended by the callback's copy of its method", async () => {
    using _ = watch(Pool.prototype, "connect", { drop: "release" });
    const use = () =>
      new Promise((resolve) => new Pool().connect((_, __, done) => resolve(done())));
    expect(found(await track(use))).toEqual([]);
  });

  test("is a leak if nothing takes it from its promise", async () => {
    using _ = watch(Pool.prototype, "later", { drop: "release" });
    expect(() => assertNoLeaks(() => void new Pool().later())).toThrow("nothing awaited");
  });

  test("may be a number, if its giver takes it back", () => {
    const files = { open: () => 3, close() {} };
    using _ = watch(files, "open", { returnedBy: "close" });
    expect(
      [() => files.close(files.open()), () => files.open()].map((fn) => found(track(fn))),
    ).toEqual([[], ["open()"]]);
  });

  test("says so if it lacks the method that `drop` names", () => {
    using _ = watch(Pool.prototype, "now", { drop: "relase" });
    expect(() => assertNoLeaks(() => new Pool().now().release())).toThrow("no relase() method");
  });

  test("comes in the same promise, at the same tick, with the same unhandled rejections", async () => {
    const unhandled = reportsOf("unhandledRejection");
    const handled = Promise.reject(mine);
    handled.catch(() => {});
    const source = { get: (promise) => promise };
    using _ = watch(source, "get", { drop: "close" });
    const ready = Promise.resolve(new Client());
    expect(await Promise.race([source.get(ready), Promise.resolve("late")])).toBeInstanceOf(Client);
    expect([source.get(handled) === handled, Object.getPrototypeOf(ready)]).toEqual([
      true,
      Promise.prototype,
    ]);
    source.get(Promise.reject("ignored"));
    await setTimeout(1);
    expect(unhandled).toEqual(["ignored"]);
  });
});

describe("an instance of a class", () => {
  const verdict = async (options, fn) => {
    using _ = watch(Client, { drop: ["close", "end"], uses: ["query"], ...options });
    return found(await track(async () => await fn(new Client())));
  };

  test.each([
    ["is no leak before its first call", () => {}, []],
    [
      "is open from its first call, also of an inherited method",
      (c) => void c.on("x", () => {}),
      ["Client"],
    ],
    ["may be closed twice", (c) => [c.close(), c.close()], []],
    ["may close itself", (c) => c.giveUp(), []],
    ["is open after a close that throws", (c) => thrown(() => c.close(mine)), ["Client"]],
    ["is open after a close that rejects", (c) => rejection(c.end(mine)), ["Client"]],
    ["may use itself as it closes", (c) => c.end(), []],
    ["may not be used after its end", (c) => [c.close(), c.query()], ["E0382"]],
    ["may not end under a call that nothing awaits", (c) => [c.query(1), c.close()], ["E0597"]],
    [
      "may end under a call that something awaits",
      (c) => [c.query(1).catch(() => {}), c.close()],
      [],
    ],
    ["may end after a call that has settled", (c) => [c.query(), c.close()], []],
  ])("%s", async (_, fn, wanted) => {
    expect(await verdict({}, fn)).toEqual(wanted);
  });

  test.each([
    ["closes by itself", (c) => [c.query(), (c.open = false)], []],
    ["reopens", (c) => [c.close(), (c.open = true), c.query()], ["Client"]],
    ["reopens and closes", (c) => [c.close(), (c.open = true), c.query(), c.close()], []],
  ])("is judged by `isClosed` alone if it %s", async (_, fn, wanted) => {
    expect(await verdict({ isClosed: (c) => !c.open }, fn)).toEqual(wanted);
  });

  test("ends by its dispose symbol, and is counted once under two watches", () => {
    class File {
      read() {}
      [Symbol.dispose]() {}
    }
    using _a = watch(File);
    using _b = watch(File);
    const report = track(() => {
      using closed = new File();
      for (const file of [closed, new File()]) file.read();
    });
    expect(found(report)).toEqual(["File"]);
  });
});

test("disposing puts every property back, in whatever order", () => {
  const pool = new Pool();
  const state = () =>
    [Client, Pool, EventEmitter].map(({ prototype }) =>
      Object.getOwnPropertyDescriptors(prototype),
    );
  const before = state();
  const watches = [
    watch(Client, { drop: "close" }),
    watch(Pool.prototype, "now", { drop: ["release", "close"], uses: ["emit"] }),
  ];
  const client = pool.now();
  expect([state(), pool.now.name, Client.prototype.close.length]).not.toEqual([before, "now", 1]);
  for (const active of watches) active[Symbol.dispose]();
  expect([state(), types.isProxy(client.release)]).toEqual([before, false]);
});

test.each([
  [[Pool.prototype, "conect"], "`conect`, which is no method of `Pool`"],
  [[Pool.prototype, "now", { returnedBy: "give" }], "`options.returnedBy` names `give`"],
  [[Client, { drop: "shut" }], "`options.drop` names `shut`"],
  [[Client, { drop: "close", uses: ["run"] }], "`options.uses` names `run`"],
  [[Client, { dorp: "close" }], "`options.dorp`"],
  [[Client], "no dispose method"],
  [[{}], "a class"],
  [[undefined, "a"], "`target`"],
  [[Object.freeze({ open() {} }), "open"], "read-only"],
])("a bad argument is a TypeError: %#", (args, message) => {
  const error = thrown(() => watch(...args));
  expect([error.name, error.message]).toEqual(["TypeError", expect.stringContaining(message)]);
});

test.each([
  ["owners", () => own(dropSpy())],
  ["watched objects", () => new Pool().now()],
])("leaks of %s from one factory are grouped by its callers", (_, acquire) => {
  using _watch = watch(Pool.prototype, "now", { drop: "release" });
  const { message, leaks } = thrown(() =>
    assertNoLeaks(() => {
      acquire();
      for (let i = 0; i < 3; i++) acquire();
    }),
  );
  expect(message).toMatch(
    /^4 leaks\n- .*\(3 leaks from this line\)\n.*, called from .*watch.test.ts.*\n- /,
  );
  expect(new Set(leaks.map(({ callers }) => callers[0])).size).toBe(2);
});

test("a lock's guard belongs to the task that waited for it", async () => {
  const lock = Mutex.new(0);
  const reports = await Promise.all(
    [1, 10].map((ms) => track(() => lock.withLock(() => setTimeout(ms)))),
  );
  expect(reports.map(({ leaks, events }) => [leaks, events.map(({ kind }) => kind)])).toEqual(
    Array(2).fill([[], ["borrowMut", "release"]]),
  );
});
