import { own, Vec } from "ownership-ts";
import { assertNoGrowth, assertNoLeaks, ignoreLeaks, watchBuiltins } from "ownership-ts/testing";
import { EventEmitter, setMaxListeners } from "node:events";
import { readFileSync } from "node:fs";
import v8 from "node:v8";
import vm from "node:vm";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { rejection } from "../support.js";
import { ignore, inPackage } from "./support.js";

const here = import.meta.filename;
const source = readFileSync(here, "utf8").split("\n");
const lineOf = (place) => place?.startsWith(here) && source[/:(\d+):/.exec(place)[1] - 1];
const SHORT = { warmUp: 50, runs: 100 };

let history = "";
let [state, trail] = [{ todos: [] }, ""];

afterEach(() => vi.restoreAllMocks());

/** What grows, each as its name and the comment at the end of the line that is said to add to it. */
async function growthOf(fn, options = SHORT) {
  const { leaks, message } = await rejection(assertNoGrowth(fn, options));
  if (!leaks) throw new Error(message);
  const found = leaks.map(({ name, openedAt }) => [name, /\/\/ (.*)/.exec(lineOf(openedAt))?.[1]]);
  return { found: Object.fromEntries(found), count: leaks.length, message };
}

class List {
  head = null;
  tail = null;
  push(value) {
    const link = { value, next: null, previous: this.tail };
    if (this.tail) this.tail.next = link;
    else this.head = link;
    this.tail = link; // list
  }
  shift() {
    this.head = this.head.next;
    this.head.previous = null;
  }
}

// Each snapshot takes a second or two, so one run has many kinds.
describe("each holder is one finding, with its line", () => {
  test("collections, also of what is no object", async () => {
    const client = {
      queue: [],
      byId: {},
      bare: Object.create(null),
      sizes: new Map(),
      times: [],
      seen: new Set(),
    };
    const topics = new Map();
    const vec = Vec.new();
    let id = 0;
    const { found, message } = await growthOf(() => {
      client.queue.push({ id: ++id }); // array
      client.byId[`call ${id}`] = null; // key
      client.bare[id] = 1; // index
      client.sizes.set(-1, 0).delete(-1);
      client.sizes.set(id, 1); // integers
      client.times.push(id / 3); // doubles
      if (id % 4 === 0) client.seen.add({}); // sometimes
      const topic = `topic ${id % 50}`;
      if (id <= 50) topics.set(topic, [{}]);
      else topics.get(topic).push(1); // spread
      vec.push(id); // vector
    });
    expect(found).toEqual({
      "client.queue": "array",
      "client.byId": "key",
      "client.bare": "index",
      "client.sizes": "integers",
      "client.times": "doubles",
      "client.seen": "sometimes",
      topics: "spread",
      "vec._cell.value": "vector",
    });
    expect(message).toMatch(/^- `client.queue` grows by 1 entry with each run\n {4}added here: /m);
    expect(message).toContain("`client.seen` grows by 1 entry every 4 runs");
    expect(message).toContain("needs a `warmUp`");
  });

  test("chains, strings, and what is replaced by a larger copy", async () => {
    class Journal {
      #text = "";
      note() {
        this.#text += "a"; // private
        return this.#text.length;
      }
    }
    const [list, journal, page] = [new List(), new Journal(), { html: "", rows: [] }];
    const never = new Promise(ignore);
    let [log, latest, next] = ["", null, ignore];
    const { found, count } = await growthOf(async () => {
      list.push(1);
      journal.note();
      page.html += "<p>"; // property
      page.rows = [...page.rows, 1]; // copy
      log += "line"; // variable
      latest = { previous: latest }; // objects
      const earlier = next;
      next = () => earlier(); // closures
      await Promise.race([never, 1]); // race
      return log;
    });
    expect([found, count]).toEqual([
      {
        "list.head": "list",
        "journal.#text": "private",
        "page.html": "property",
        "page.rows": "copy",
        log: "variable",
        latest: "objects",
        next: "closures",
        never: "race",
      },
      8,
    ]);
  });

  test("listeners, intervals, and memory outside the heap", async () => {
    const [bus, { signal }] = [new EventEmitter(), new AbortController()];
    setMaxListeners(0, bus, signal);
    vi.spyOn(bus, "on");
    const file = { bytes: Buffer.alloc(100_000) };
    const memory = new WebAssembly.Memory({ initial: 1 });
    const timers = [];
    onTestFinished(() => timers.forEach((weak) => clearInterval(weak.deref())));
    const { found, message } = await growthOf(() => {
      bus.on("tick", () => {}); // emitter
      signal.addEventListener("abort", ignore);
      signal.removeEventListener("abort", ignore);
      signal.addEventListener("abort", () => {}); // signal
      file.bytes = Buffer.concat([file.bytes, Buffer.alloc(100)]); // buffer
      memory.grow(1); // wasm
      timers.push(new WeakRef(setInterval(ignore, 1e6).unref())); // interval
    });
    expect(found).toEqual({
      'bus → listeners of "tick"': "emitter",
      'signal → listeners of "abort"': "signal",
      "file.bytes": "buffer",
      memory: "wasm",
      timers: "interval",
      "the list of timers": "interval",
    });
    expect(message).toContain("`memory` grows by 65,536 bytes with each run");
  });
});

test("a variable of a file has its name, and a line that may not have run is marked so", async () => {
  class Log {
    #text = "";
    debug() {
      this.#text += "debug";
    }
    info() {
      this.#text += "info";
      return this.#text;
    }
  }
  onTestFinished(() => void (state = { todos: [] }));
  const [log, rare] = [new Log(), []];
  let count = 0;
  const fn = () => {
    history += "abc"; // history
    trail += "a longer text"; // trail
    state = { ...state, todos: [...state.todos, 1] }; // spread
    if (++count % 100 === 0) rare.push(new Array(1000).fill(0)); // rare
    return [log.info(), history, trail];
  };
  const { found, message } = await growthOf(fn, { warmUp: 10, runs: 300 });
  expect(found).toEqual({
    history: "history",
    trail: "trail",
    state: "spread",
    rare: "rare",
    "log.#text": undefined,
  });
  expect(message.match(/may be added here/g)).toHaveLength(2);
});

test("a collection with room to spare grows, though the heap does not", async () => {
  const handlers = Array.from({ length: 100_000 }, () => ignore);
  handlers.push(ignore);
  const { found } = await growthOf(() => handlers.push(ignore), { runs: 5000 }); // spare
  expect(found).toEqual({ handlers: "spare" });
});

test("a report names the package's line and the user's, leaves the holder as it was, and its rule works", async () => {
  const client = inPackage(
    "rpc",
    "({ queue: [], last: '', call() { this.queue.push({}); this.last += 'a'; } })",
  );
  const before = Object.getOwnPropertyDescriptors(client);
  const call = () => client.call(); // caller
  using _ = ignoreLeaks({ name: "client.last", package: "rpc" });
  const { leaks, message } = await rejection(assertNoGrowth(call, SHORT));
  expect(leaks).toMatchObject([
    { chain: "client.queue", openedAt: "/app/node_modules/rpc/index.js:1:45" },
  ]);
  expect(lineOf(leaks[0].createdAt)).toMatch(/caller$/);
  expect(message).toContain(
    'ignoreLeaks({ name: "client.queue", file: "test/testing/growth.test.ts" });',
  );
  expect(Object.getPrototypeOf(client.queue)).toBe(Array.prototype);
  expect(Object.getOwnPropertyDescriptors(client)).toEqual({
    ...before,
    last: { ...before.last, value: client.last },
  });
});

describe("no finding", () => {
  test("for what has a limit, or is kept by Node, a mock or this library", async () => {
    using _ = watchBuiltins({ kinds: "all" });
    const [queue, cache, ring, notes] = [new List(), new Map(), [], new WeakMap()];
    for (let count = 0; count < 5000; count++) queue.push(count);
    const [bus, spy] = [new EventEmitter(), vi.fn()];
    const kept = setTimeout(ignore, 60_000).unref();
    let id = 0;
    const fn = () => {
      queue.push(++id);
      queue.shift();
      if (cache.set(id, {}).size > 40) cache.delete(id - 40);
      ring[id % 30] = { text: `text ${id}` };
      notes.set({}, id);
      spy({ id });
      setTimeout(ignore, 60_000).unref();
      performance.mark("run");
      bus.once(`reply ${id}`, ignore).emit(`reply ${id}`);
      own([id]).borrow().release();
      return [kept, new Array(100)];
    };
    await expect(assertNoLeaks(() => assertNoGrowth(fn, SHORT))).resolves.toBeUndefined();
  });

  test("for a cache that the default warm-up has not filled", async () => {
    const cache = new Map();
    let id = 0;
    const fn = () => cache.set(++id, id).size > 45_000 && cache.delete(id - 45_000);
    await expect(assertNoGrowth(fn, { runs: 2000 })).resolves.toBeUndefined();
    expect(cache.size).toBe(45_000);
  });

  test("for a queue with a limit that is new since the first snapshot", async () => {
    const connections = [];
    const snapshot = vi.spyOn(v8, "getHeapSnapshot");
    const idle = [];
    const fn = () => {
      // Until then, this keeps the size of the heap from giving the verdict.
      if (!snapshot.mock.calls.length) return idle.push({});
      const { queue } = (connections[0] ??= { queue: [] });
      if (queue.push(null) === 1000) queue.length = 0;
    };
    await expect(assertNoGrowth(fn, { runs: 100 })).resolves.toBeUndefined();
    expect(snapshot).toHaveBeenCalledTimes(3);
  });

  test("beside another call, which leaks", async () => {
    const list = [];
    const calls = [() => list.push({}), ignore].map((fn) => assertNoGrowth(fn, SHORT));
    expect((await Promise.allSettled(calls)).map(({ status }) => status)).toEqual([
      "rejected",
      "fulfilled",
    ]);
  });

  test("and no snapshot, where the heap keeps its size", async () => {
    const snapshot = vi.spyOn(v8, "getHeapSnapshot");
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    let count = 0;
    await assertNoGrowth(() => count++, { warmUp: 7, runs: 200_000 });
    expect([count % 200_000, snapshot.mock.calls.length]).toEqual([7, 0]);
  });
});

describe("an error, and no pass", () => {
  test.each([1, 70])("the function's own, from run %d", async (failing) => {
    const mine = new Error("mine");
    let count = 0;
    const fn = async () => {
      if (++count === failing) throw mine;
    };
    expect(await rejection(assertNoGrowth(fn, SHORT))).toBe(mine);
  });

  test.each([
    [["text"], "`fn` must be a function"],
    [[ignore, null], "`options` must be an object"],
    [[ignore, { rounds: 3 }], "`options.rounds` must be a known option"],
    [[ignore, { runs: "5" }], "`options.runs` must be of type number"],
    [[ignore, { runs: 0 }], "`options.runs` must be a whole number of at least 1, got 0"],
    [[ignore, { runs: Infinity }], "`options.runs` must be a whole number"],
    [[ignore, { warmUp: -1 }], "`options.warmUp` must be a whole number of at least 0, got -1"],
    [[ignore, { warmUp: 1.5 }], "`options.warmUp` must be a whole number"],
  ])("a bad argument: %#", async (args, message) => {
    await expect(assertNoGrowth(...args)).rejects.toThrow(message);
  });

  test("a heap past the limit", async () => {
    vi.spyOn(v8, "getHeapStatistics").mockReturnValue({ used_heap_size: 2 ** 30 });
    await expect(assertNoGrowth(ignore)).rejects.toThrow(/1024 MB is over the limit/);
  });

  test("a runtime that cannot collect on demand", async () => {
    vi.resetModules();
    vi.spyOn(vm, "runInNewContext").mockReturnValue(undefined);
    const fresh = await import("ownership-ts/testing");
    await expect(fresh.assertNoGrowth(ignore)).rejects.toThrow("cannot collect garbage on demand");
  });
});
