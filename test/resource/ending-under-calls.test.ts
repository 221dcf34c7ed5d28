import { Mutex, own, Rc, resource, RwLock, scope } from "ownership-ts";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { codeOf, rejection, reportsOf } from "../support.js";

const mine = new Error("mine");
const never = () => new Promise(() => {});
const connect = (options = { drop: "close" }) => {
  const bare = {
    query: (ms) => (ms ? setTimeout(ms, "rows") : never()),
    close: vi.fn(),
    end: vi.fn(() => setTimeout(1)),
    commit: vi.fn(),
  };
  return [resource(bare, options), bare];
};

describe("the end of a scope", () => {
  const CALLS = {
    "a resource's call": () => {
      const [owner] = connect();
      return [owner, () => owner.value.query()];
    },
    "a nested resource's call": () => {
      const owner = own({ db: connect()[0] });
      return [owner, () => owner.value.db.value.query()];
    },
    with: (owner = own(1)) => [owner, () => owner.with(never)],
    withMut: (owner = own(1)) => [owner, () => owner.withMut(never)],
    "an Rc's with": (owner = Rc.new(1)) => [owner, () => owner.with(never)],
    withLock: (owner = Mutex.new(1)) => [owner, () => owner.withLock(never)],
    withRead: (owner = RwLock.new(1)) => [owner, () => owner.withRead(never)],
    "a lock in an Rc": (owner = Rc.new(Mutex.new(1))) => [
      owner,
      () => owner.with((lock) => lock.value.withLock(never)),
    ],
  };

  describe.each(Object.entries(CALLS))("under %s", (_, make) => {
    test.each(["then", "catch", "finally"])("rejects it at once if `%s` awaits it", async (how) => {
      const [owner, call] = make();
      const waiting = call()[how]();
      owner[Symbol.dispose]();
      expect([owner.state, (await rejection(waiting)).code]).toEqual(["dropped", "E0597"]);
    });

    test("throws if nothing awaits it", async () => {
      const unhandled = reportsOf("unhandledRejection");
      const [owner, call] = make();
      call();
      expect([codeOf(() => owner[Symbol.dispose]()), owner.state]).toEqual(["E0597", "dropped"]);
      // A lock's callback that had yet to start is refused.
      await setTimeout(1);
      expect(unhandled.filter(({ code }) => code !== "E0597")).toEqual([]);
    });

    test("lets a combinator give its own error", async () => {
      const [owner, call] = make();
      const run = async () => {
        await using _ = owner;
        await Promise.race([call(), setTimeout(1).then(() => Promise.reject(mine))]);
      };
      expect(await rejection(run())).toBe(mine);
    });
  });

  test("throws if one call among several is not awaited, and leaves the others alone", async () => {
    const [owner] = connect();
    const awaited = owner.value.query(1).then();
    owner.value.query();
    expect([codeOf(() => owner[Symbol.dispose]()), await awaited]).toEqual(["E0597", "rows"]);
  });

  test("gives the one failure among several `withLock` calls", async () => {
    const run = async () => {
      using lock = Mutex.new(0);
      await Promise.all([() => Promise.reject(mine), never, never].map((fn) => lock.withLock(fn)));
    };
    expect(await rejection(run())).toBe(mine);
  });

  test("throws for a lock's waiter that nothing awaits", async () => {
    const lock = Mutex.new(0);
    lock.withLock(never).catch(() => {});
    const waiter = lock.lock();
    expect(codeOf(() => lock[Symbol.dispose]())).toBe("E0597");
    expect((await rejection(waiter)).code).toBe("E0597");
  });

  test.each([
    ["as it is", (db) => db.query(1)],
    ["behind `then`", (db) => db.query(1).then((rows) => rows)],
    ["from a helper", async (db) => await db.query(1)],
    ["from a helper that returns it", async (db) => db.query(1)],
  ])("a call that is returned %s reaches the caller as E0597", async (_, use) => {
    const run = async () => {
      using owner = connect()[0];
      return use(owner.value);
    };
    expect((await rejection(run())).code).toBe("E0597");
  });

  test("takes null and undefined, as `using` does", () => {
    expect(scope((s) => [s.add(null), s.add(undefined)])).toEqual([null, undefined]);
  });
});

describe("a close under an awaited call", () => {
  test.each(["close", "commit"])(
    "runs, and rejects the call, if `%s` is synchronous",
    async (key) => {
      const [owner, bare] = connect({ drop: "close", consumes: ["commit"] });
      const call = rejection(owner.value.query());
      owner.value[key]();
      expect([(await call).code, bare[key].mock.calls.length]).toEqual(["E0505", 1]);
    },
  );

  test("leaves the call to its library if it is async", async () => {
    const [owner] = connect({ dropAsync: "end" });
    const call = owner.value.query(5).then();
    await owner.value.end();
    expect([owner.state, await call]).toEqual(["dropped", "rows"]);
  });

  test("is still refused as `drop()`, `dropAsync()` or `move()`", async () => {
    const [owner] = connect();
    owner.value.query().then();
    expect([() => owner.drop(), () => owner.move()].map(codeOf)).toEqual(["E0505", "E0505"]);
    expect((await rejection(owner.dropAsync())).code).toBe("E0505");
  });
});

test("a promise with methods of its own comes back as it is, and holds nothing", async () => {
  const unhandled = reportsOf("unhandledRejection");
  const reply = Promise.reject(mine);
  reply.json = () => reply.then();
  using api = resource({ get: () => reply }, { drop() {} });
  expect([api.value.get() === reply, api.borrows.shared]).toEqual([true, 0]);
  expect(await rejection(api.value.get().json())).toBe(mine);
  await setTimeout(1);
  expect(unhandled).toEqual([]);
});

test("a listener that stops the abort event does not hide it from a lock's waiter", async () => {
  const [lock, controller] = [Mutex.new(0), new AbortController()];
  controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
  lock.tryLock();
  const waiter = lock.lock({ signal: controller.signal });
  controller.abort(mine);
  expect(await rejection(waiter)).toBe(mine);
});
