import { getEventListeners } from "node:events";
import { setImmediate as tick } from "node:timers/promises";
import { immutable, Mutex, own, Rc, resource, RwLock } from "ownership-ts";
import { track } from "ownership-ts/testing";
import { expect, test } from "vitest";
import { random } from "../conformance/random.js";
import { codeOf, dropLog, stepsOr } from "../support.js";

const outcome = (promise) =>
  promise.then(
    () => "ok",
    (error) => error.code ?? error,
  );

test("the data is out of reach without the lock, and dead after it", async () => {
  const lock = Mutex.new({ list: [1] });
  expect(["value", "borrow", "ref", "unchecked"].filter((name) => name in lock)).toEqual([]);
  const guard = await lock.lock();
  const { list } = guard.value;
  list.push(2);
  guard.release();
  expect(codeOf(() => list.length)).toBe("E0597");
  expect(codeOf(() => guard.value)).toBe("E0597");
  expect(lock.intoInner()).toEqual({ list: [1, 2] });
  expect(await outcome(lock.lock())).toBe("E0382");
});

test("a reader cannot write", async () => {
  using lock = RwLock.new([1]);
  expect(await outcome(lock.withRead((list) => list.value.push(2)))).toBe("E0596");
});

test("a second release frees nobody's turn", async () => {
  const lock = Mutex.new(0);
  const first = lock.tryLock();
  first.release();
  const second = lock.tryLock();
  const third = lock.lock();
  first.release();
  expect([second.value, lock.borrows.mutable]).toEqual([0, true]);
  second.release();
  second.release();
  expect(lock.tryLock()).toBeUndefined();
  (await third).release();
  expect(lock.borrows).toEqual({ shared: 0, mutable: false });
});

test("readers behind an aborted writer go at once", async () => {
  const lock = RwLock.new(0);
  const controller = new AbortController();
  lock.tryRead();
  const writer = outcome(lock.write({ signal: controller.signal }));
  const reader = lock.read();
  expect(lock.tryRead()).toBeUndefined();
  controller.abort("late");
  expect([await writer, (await reader).value, lock.borrows.shared]).toEqual(["late", 0, 2]);
});

test("a signal that has aborted takes nothing, even if an earlier listener releases", async () => {
  const lock = Mutex.new(0);
  expect(await outcome(lock.lock({ signal: AbortSignal.abort("no") }))).toBe("no");
  const [held, controller] = [lock.tryLock(), new AbortController()];
  controller.signal.addEventListener("abort", () => held.release());
  const waiter = outcome(lock.lock({ signal: controller.signal }));
  controller.abort("no");
  expect([await waiter, lock.borrows.mutable]).toEqual(["no", false]);
});

test("it cannot move or drop under a holder, and the end of its scope rejects the waiters", async () => {
  const { dropped, resource } = dropLog();
  const lock = Mutex.from(resource("data"));
  const guard = await lock.lock();
  const waiters = [outcome(lock.lock()), outcome(lock.withLock(() => {}))];
  expect([codeOf(() => lock.move()), codeOf(() => lock.drop())]).toEqual(["E0505", "E0505"]);
  expect(codeOf(() => lock[Symbol.dispose]())).toBe("E0597");
  expect([dropped, await Promise.all(waiters)]).toEqual([["data"], ["E0597", "E0597"]]);
  expect(codeOf(() => guard.value)).toBe("E0597");
});

test("it is taken through a shared borrow, an immutable owner or an Rc", async () => {
  const state = immutable(own({ hits: Mutex.new({ n: 0 }) }));
  const shared = Rc.new(Mutex.new({ n: 0 }));
  const bump = (lock) =>
    lock.withLock(async ({ value }) => {
      const { n } = value;
      await tick();
      value.n = n + 1;
    });
  const task = async () => {
    using mine = shared.clone();
    await Promise.all([bump(state.ref().value.hits), mine.with((r) => bump(r.value))]);
  };
  await Promise.all([task(), task(), task()]);
  expect(JSON.stringify([state, shared])).toBe('[{"hits":{"n":3}},{"n":3}]');
});

test("a guard borrows what its lock is in", async () => {
  const state = own({ hits: Mutex.new(0) });
  const guard = await state.value.hits.lock();
  expect([codeOf(() => state.move()), codeOf(() => state.refMut())]).toEqual(["E0505", "E0502"]);
  guard.release();
  using _writer = state.borrowMut();
  expect(codeOf(() => state.value.hits.tryLock())).toBe("E0502");
});

test("a waiter whose borrow has ended is rejected, and the next is served", async () => {
  const shared = Rc.new(Mutex.new(0));
  const [a, b] = [shared.borrow(), shared.borrow()];
  a.value.tryLock();
  const waiters = [outcome(a.value.lock()), outcome(b.value.lock())];
  a.release();
  expect(await Promise.all(waiters)).toEqual(["E0597", "ok"]);
});

test("a call that was not awaited keeps the lock until it settles", async () => {
  const log = [];
  const client = { query: (name) => tick().then(() => log.push(name)), end() {} };
  using lock = Mutex.from(resource(client, { drop: "end" }));
  await lock.withLock((c) => void c.value.query("first"));
  await lock.withLock(() => log.push("second"));
  expect(log).toEqual(["first", "second"]);
});

test("bad arguments are named, and take nothing", async () => {
  const lock = Mutex.new(0);
  await expect(lock.lock({ signal: {} })).rejects.toThrow("options.signal");
  await expect(lock.lock({ timeout: 1 })).rejects.toThrow("options.timeout");
  await expect(lock.withLock()).rejects.toThrow("`fn`");
  expect(() => Mutex.new(1, { copy: true })).toThrow("options.copy");
  expect(() => RwLock.from(1)).toThrow("an owner");
  expect(lock.borrows.mutable).toBe(false);
});

test("the leak check names the line that took a lock, also after a wait", async () => {
  let line;
  const { leaks } = await track(async () => {
    const lock = Mutex.new(0, { name: "count" });
    const first = await lock.lock();
    const [second, here] = [lock.lock(), new Error()];
    first.release();
    await second;
    line = /locks\.test\.ts:\d+/.exec(here.stack)[0];
  });
  expect(leaks).toMatchObject([
    { kind: "guard", name: "count", createdAt: expect.stringContaining(line) },
  ]);
});

test.each([false, true])("100,000 waiters are aborted or served (one signal: %s)", async (one) => {
  const lock = Mutex.new(0);
  const held = lock.tryLock();
  const common = new AbortController();
  const controllers = Array.from({ length: 1e5 }, (_, at) =>
    at % 2 ? undefined : one ? common : new AbortController(),
  );
  const waits = controllers.map((c) =>
    outcome(lock.withLock((n) => n.value++, { signal: c?.signal })),
  );
  controllers.reverse().forEach((controller) => controller?.abort("no"));
  held.release();
  expect((await Promise.all(waits)).filter((result) => result === "no")).toHaveLength(5e4);
  expect(lock.intoInner()).toBe(5e4);
});

test("random waits, aborts, releases and throws agree with a model", async () => {
  for (let round = 0; round < stepsOr(6000) / 30; round++) {
    const { chance, pick } = random(`locks ${round}`);
    const exclusive = chance(0.3);
    const lock = (exclusive ? Mutex : RwLock).new(0);
    const controllers = [0, 1, 2].map(() => new AbortController());
    const tasks = [];
    const inState = (state) => tasks.filter((task) => task.expected === state);
    const fits = ({ writes }) => inState("held").every((task) => !writes && !task.writes);
    const serve = () => {
      for (const task of inState("waiting")) if (task.signal?.aborted) task.expected = "aborted";
      for (const task of inState("waiting")) {
        if (!fits(task)) break;
        task.expected = "held";
      }
    };

    function start() {
      const writes = exclusive || chance(0.4);
      const name = exclusive ? "Lock" : writes ? "Write" : "Read";
      const signal = chance(0.5) ? pick(controllers).signal : undefined;
      const task = { writes, signal, expected: "waiting", actual: "waiting" };
      const hold = (end) => Object.assign(task, { actual: "held", end });
      const took = (guard) => hold(() => guard.release());
      const failed = (reason) => reason === "thrown" || (task.actual = reason);
      const work = () =>
        new Promise((done, fail) => hold(chance(0.5) ? done : () => fail("thrown")));
      if (chance(0.2)) {
        const guard = lock[`try${name}`]();
        expect(!!guard).toBe(fits(task) && !inState("waiting").length);
        if (!guard) return;
        took(guard).signal = undefined;
      } else if (chance(0.5)) lock[name.toLowerCase()]({ signal }).then(took, failed);
      else lock[`with${name}`](work, { signal }).catch(failed);
      tasks.push(task);
    }

    for (let step = 0; step < 30; step++) {
      const ending = pick([...inState("held"), ...(chance(0.2) ? inState("done") : [])]);
      if (chance(0.07)) pick(controllers).abort("aborted");
      else if (!ending || chance(0.55)) start();
      else Object.assign(ending, { expected: "done", actual: "done" }).end();
      serve();
      await tick();
      expect(tasks.map(({ actual }) => actual)).toEqual(tasks.map(({ expected }) => expected));
      for (const { signal } of controllers) {
        const waits = inState("waiting").some((task) => task.signal === signal);
        expect(getEventListeners(signal, "abort")).toHaveLength(+waits);
      }
    }
  }
});
