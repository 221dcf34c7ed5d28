import { Mutex, own, Vec } from "ownership-ts";
import { assertCollected, ignoreLeaks, track, watch, watchBuiltins } from "ownership-ts/testing";
import { EventEmitter } from "node:events";
import v8 from "node:v8";
import vm from "node:vm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { rejection } from "../support.js";

class Session {
  isOpen = true;
  ping() {}
  close() {
    this.isOpen = false;
  }
  listen(target) {
    const draw = () => this.ping();
    if (target.on) target.on("tick", draw);
    else target.addEventListener("abort", draw);
  }
}

const server = { _sockets: {}, byId: new Map(), all: new Set(), list: [] };
const bus = new EventEmitter();
const { signal } = new AbortController();
const notes = new WeakMap();
const key = {};
const spy = vi.fn();

afterEach(() => vi.restoreAllMocks());

const made = (use) => () => {
  const session = new Session();
  use(session);
  return session;
};

test.each([
  [(s) => (server._sockets.a = s), 'server._sockets["a"]'],
  [(s) => server.byId.set("b", s), 'server.byId.get("b")'],
  [(s) => server.all.add(s), "server.all → an item of the Set"],
  [(s) => server.list.push(0, s), "server.list[1]"],
  [(s) => s.listen(bus), 'bus → listeners of "tick" → closure draw → this'],
  [(s) => s.listen(signal), 'signal → listeners of "abort" → closure draw → this'],
  [(s) => bus.once("end", s.ping.bind(s)), 'bus → listeners of "end" → bound function → this'],
  [(s) => notes.set(key, { s }), 'key → its value in a WeakMap["s"]'],
  [(s) => void spy(s), /^spy → a mock's record\.(calls|lastCall)/],
  [
    (s) => void setTimeout(s.ping.bind(s), 60_000).unref(),
    "a pending timer → bound function → this",
  ],
])("the chain is in the program's words: %#", async (use, chain) => {
  const { name, leaks, message } = await rejection(assertCollected(made(use)));
  expect([name, leaks.length, leaks[0].name]).toEqual(["LeakError", 1, "Session"]);
  if (typeof chain === "string") expect(leaks[0].chain).toBe(chain);
  else expect(leaks[0].chain).toMatch(chain);
  expect(message).toContain(`held by: ${leaks[0].chain}`);
});

describe("nothing of the library's keeps an object, and a pass reads no heap", () => {
  const [older, lock] = [Vec.new(), Mutex.new(0)];
  let deadHandle;
  class Traced extends Session {
    buffer = own({ session: this });
    work() {
      older.ref();
      return Promise.all([lock.withLock(() => {}), lock.withLock(() => {})]);
    }
  }

  test.each([
    ["a WeakMap's entry for it", made((s) => notes.set(s, { s }))],
    ["a listener that was taken off", made((s) => (s.listen(bus), bus.removeAllListeners("tick")))],
    ["an owner that has dropped", made((s) => (deadHandle = own(s)).drop())],
    ["an owner that needs no drop", () => own(new Traced()).value],
    [
      "the stacks of its methods",
      async () => {
        const s = new Traced();
        await s.work();
        return s;
      },
    ],
    ["`isClosed`", made((s) => s.close())],
  ])("%s", async (_, fn) => {
    const snapshot = vi.spyOn(v8, "getHeapSnapshot");
    using _a = watchBuiltins({ kinds: "all" });
    using _b = watch(Session, { isClosed: () => true });
    await track(() => assertCollected(fn));
    expect([snapshot.mock.calls.length, deadHandle?.state ?? "dropped"]).toEqual([0, "dropped"]);
  });
});

test("a chain starts at a variable of the test itself", async () => {
  const local = { entries: [] };
  const { leaks } = await rejection(assertCollected(made((s) => local.entries.push(s))));
  expect([leaks[0].chain, local.entries.length]).toEqual(["local.entries[0]", 1]);
});

test("an alias that outlives its owner's drop is found through the view", async () => {
  const escape = () => {
    using owner = own(new Session());
    server.alias = owner.unchecked();
    return owner.value;
  };
  expect((await rejection(assertCollected(escape))).leaks[0].chain).toBe('server["alias"]');
});

test("`collected` makes one finding of the closed objects with one chain, from one snapshot", async () => {
  const snapshot = vi.spyOn(v8, "getHeapSnapshot");
  using _ = watch(Session, { drop: "close", collected: true });
  const use = (keep) => made((s) => (s.close(), keep(s)))();
  const { leaks } = await track(async () => {
    for (const id of ["x", "y", "z"]) use((s) => server.byId.set(id, s));
    use((s) => server.all.add(s));
    use(() => {});
  });
  expect(leaks.map(({ chain }) => chain)).toEqual([
    'server.byId.get("x")',
    "server.all → an item of the Set",
  ]);
  expect((await track(async () => void use(() => {}))).leaks).toEqual([]);
  expect(track(() => use((s) => server.all.add(s))).leaks).toEqual([]);
  expect(snapshot).toHaveBeenCalledTimes(1);
});

test("past the limit, the object is reported without its chain", async () => {
  vi.spyOn(v8, "getHeapStatistics").mockReturnValue({ used_heap_size: 2 ** 30 });
  const { message } = await rejection(assertCollected(() => server));
  expect(message).toMatch(/still in memory\n.*1024 MB is over the limit of \d+ MB/);
});

test("a heap that cannot be read is no pass", async () => {
  vi.spyOn(v8, "getHeapSnapshot").mockReturnValue({ read: () => null });
  const { message } = await rejection(assertCollected(() => server));
  expect(message).toMatch(/still in memory\n.*could not be read.*ends too early/);
});

test("`ignoreLeaks` applies", async () => {
  using _ = ignoreLeaks({ name: "Session" });
  await expect(assertCollected(made((s) => server.all.add(s)))).resolves.toBeUndefined();
});

test("a primitive is a TypeError, and the function's own error is kept", async () => {
  for (const fn of [() => 1, async () => undefined, "no function"])
    await expect(assertCollected(fn)).rejects.toThrow(TypeError);
  await expect(assertCollected(() => JSON.parse("{"))).rejects.toThrow(SyntaxError);
});

test("a runtime that cannot collect on demand gives an error, and no pass", async () => {
  vi.resetModules();
  vi.spyOn(vm, "runInNewContext").mockReturnValue(undefined);
  const fresh = await import("ownership-ts/testing");
  await expect(fresh.assertCollected(() => ({}))).rejects.toThrow(
    "cannot collect garbage on demand",
  );
});

test("a variable's file is known if its name was cut from a longer string", async () => {
  const filename = `file ${"/app/node_modules/keeper/index.js"}${process.pid}`.slice(5, 38);
  const keep = vm.runInThisContext("{ const kept = []; (it) => kept.push(it) }", { filename });
  const { message } = await rejection(assertCollected(made(keep)));
  expect([message, keep]).toEqual([expect.stringContaining(`is in: ${filename}\n`), keep]);
});
