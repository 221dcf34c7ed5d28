// A watch keeps nothing in memory that the program has let go of.
import { own } from "ownership-ts";
import { assertNoLeaks, track, watch, watchBuiltins } from "ownership-ts/testing";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { createSocket } from "node:dgram";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import { pipeline } from "node:stream/promises";
import { setImmediate as turn, setTimeout as sleep } from "node:timers/promises";
import v8 from "node:v8";
import { Worker } from "node:worker_threads";
import { afterAll, describe, expect, test } from "vitest";
import { PlainStack } from "../../src/testing/record/stacks.js";
import { liveHeap } from "../support.js";
import { host, ignore, listening } from "./support.js";

const server = await listening(http.createServer((_, reply) => reply.end("hello")));
afterAll(() => [server.closeAllConnections(), server.close()]);
const { port } = server.address();
const here = import.meta.filename;
const bus = new EventEmitter();

class Client {
  use() {
    return this;
  }
  close() {}
}
class Peer {
  isOpen = true;
  use() {
    return this;
  }
}
const factory = { make: () => ({ isOpen: true }) };

const when = async (emitter, event) => (await once(emitter, event), emitter);
const closed = (emitter, end = "close") => (emitter[end](), once(emitter, "close"));

/** How to open each kind, how to close it, and how many times make one unit of work. */
const KINDS = [
  ["timeout", () => setTimeout(ignore, 5000), clearTimeout, 100],
  ["timeout that fires", () => setTimeout(ignore, 1), () => sleep(1), 10],
  ["interval", () => setInterval(ignore, 5000), clearInterval, 100],
  ["Server", () => listening(net.createServer()), closed, 70],
  ["Socket", () => when(net.connect(port, host), "connect"), (it) => closed(it, "destroy"), 10],
  ["UDP socket", () => when(createSocket("udp4").bind(0, host), "listening"), closed, 70],
  ["ChildProcess", () => spawn("true"), (child) => once(child, "close"), 5],
  ["Worker", () => new Worker("", { eval: true }), (worker) => worker.terminate(), 2],
  ["file watcher", () => fs.watch(here), closed, 100],
  ["file descriptor", () => when(fs.createReadStream(here), "open"), closed, 70],
  ["FileHandle", () => fs.promises.open(here), (file) => file.close(), 70],
  ["Dir", () => fs.promises.opendir("."), (dir) => dir.close(), 70],
  ["Response body", () => fetch(`http://${host}:${port}`), (reply) => reply.text(), 10],
  [
    "stream reader",
    () => new ReadableStream({ pull: (source) => source.close() }).getReader(),
    (reader) => reader.read(),
    100,
  ],
  ["stream writer", () => new WritableStream().getWriter(), (writer) => writer.close(), 100],
  [
    "listeners",
    () => bus.on("tick", () => {}).listeners("tick")[0],
    (fn) => bus.off("tick", fn),
    100,
  ],
  ["watched instance", () => new Client().use(), (client) => client.close(), 100],
  ["instance that is asked", () => new Peer().use(), (peer) => (peer.isOpen = false), 100],
  [
    "result that is asked",
    () => factory.make(),
    (it) => sleep(1).then(() => (it.isOpen = false)),
    10,
  ],
];

async function watched(fn) {
  const isClosed = ({ isOpen }) => !isOpen;
  using _builtins = watchBuiltins({ kinds: "all" });
  using _peers = watch(Peer, { isClosed });
  using _clients = watch(factory, "make", { isClosed });
  using _instances = watch(Client, { drop: "close" });
  await assertNoLeaks(fn);
}

async function areGarbage(weaks) {
  // The last callbacks of a close take a few turns, with or without a watch.
  for (let turns = 0; turns < 20 && (!turns || weaks.some((weak) => weak.deref())); turns++) {
    await sleep(turns);
    globalThis.gc();
  }
  return weaks.map((weak) => !weak.deref());
}

/** It is on the stack while its method opens something. */
class Opener {
  open(start) {
    return start();
  }
}

describe.each(KINDS)("%s", (_, open, close, unit) => {
  const cycle = async () => {
    const opener = new Opener();
    const thing = await opener.open(open);
    await close(thing);
    return [new WeakRef(thing), new WeakRef(opener)];
  };

  test("is garbage once it is closed, and so is what opened it", () =>
    watched(async () => expect(await areGarbage(await cycle())).toEqual([true, true])));

  test("takes no more memory over ten times the work", () =>
    watched(async () => {
      const work = async (count) => {
        const weaks = [];
        for (let at = 0; at < count; at++) weaks.push(...(await cycle()));
        expect(await areGarbage(weaks)).not.toContain(false);
        return liveHeap();
      };
      const before = await work(unit);
      // This allows for the code that the engine compiles meanwhile.
      expect((await work(10 * unit)) - before).toBeLessThan(3e6);
      // Each record has a stack or two, and a check forgets what has closed each 256 records.
      expect(v8.queryObjects(PlainStack, { format: "count" })).toBeLessThan(600);
    }));
});

test("what opened a thing is garbage while that is still open", () =>
  watched(async () => {
    let timer;
    const weak = (() => {
      const opener = new Opener();
      timer = opener.open(() => (bus.on("idle", ignore), setInterval(ignore, 5000)));
      return new WeakRef(opener);
    })();
    expect(await areGarbage([weak])).toEqual([true]);
    clearInterval(timer);
  }));

test("a cleared timer is garbage after a single turn", () =>
  watched(async () => {
    for (const wait of [sleep, turn, sleep, turn]) {
      const weak = new WeakRef(setInterval(ignore, 5000));
      clearInterval(weak.deref());
      await wait();
      globalThis.gc();
      expect(weak.deref()).toBeUndefined();
    }
  }));

test("a loop that never yields keeps none of its timers", () =>
  watched(() => {
    const before = liveHeap();
    for (let at = 0; at < 20_000; at++) clearTimeout(setTimeout(ignore, 5000, new Array(50)));
    expect(liveHeap() - before).toBeLessThan(2e6);
  }));

test("a poll keeps none of its earlier timers", () =>
  watched(async () => {
    const weaks = [];
    let timer;
    await new Promise((resolve) => {
      const poll = () => {
        timer = setTimeout(weaks.length < 20 ? poll : resolve, 1);
        weaks.push(new WeakRef(timer));
      };
      poll();
    });
    expect(await areGarbage(weaks.slice(0, -1))).not.toContain(false);
    expect(timer).toBe(weaks.at(-1).deref());
  }));

test("a file that is piped keeps none of its earlier chunks", () =>
  watched(async () => {
    const source = fs.createReadStream("/dev/zero", { end: 2 ** 26 });
    const before = liveHeap();
    let [chunks, most] = [0, 0];
    source.on("data", () => ++chunks % 256 || (most = Math.max(most, liveHeap() - before)));
    await pipeline(source, createHash("sha1"));
    expect(chunks).toBeGreaterThan(1000);
    expect(most).toBeLessThan(2 ** 25);
  }));

test("what has borrowed from a live owner is garbage", async () => {
  using list = own([1]);
  await track(async () => {
    const weak = (() => {
      const opener = new Opener();
      opener.open(() => list.borrow().release());
      return new WeakRef(opener);
    })();
    expect(await areGarbage([weak])).toEqual([true]);
  });
});

test("a leak is garbage once it has been reported, though its check's work goes on", async () => {
  using _ = watch(Client, { drop: "close" });
  let timer, weak;
  const { leaks } = await track(async () => {
    weak = new WeakRef(new Client().use());
    timer = setInterval(ignore, 5000);
  });
  expect([leaks.length, await areGarbage([weak])]).toEqual([1, [true]]);
  clearInterval(timer);
});
