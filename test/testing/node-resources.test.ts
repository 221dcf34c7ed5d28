import { assertNoLeaks, startTracking, track, watch, watchBuiltins } from "ownership-ts/testing";
import childProcess, { execFile, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import net from "node:net";
import { createInterface } from "node:readline";
import { finished, PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import timers, { setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { liveHeap, rejection } from "../support.js";
import { host, ignore, leaksOf, listening, namesOf } from "./support.js";

const server = await listening(
  http.createServer(({ url }, reply) => url === "/" && reply.end("hello")),
);
const h2 = await listening(http2.createServer());
afterAll(() => [server.closeAllConnections(), server.close(), h2.close()]);
const { port } = server.address();
const url = `http://${host}:${port}`;
const here = import.meta.filename;
const idle = "setInterval(() => {}, 1000)";

describe("one thing is one finding, with the line that opened it", () => {
  test.each([
    ["Socket", () => http.get(`${url}/never`).on("error", ignore), (request) => request.destroy()],
    [
      "Socket",
      () => http2.connect(`http://${host}:${h2.address().port}`),
      (session) => session.destroy(),
    ],
    [
      "ChildProcess",
      () => [promisify(execFile)(process.execPath, ["-e", idle])],
      ([run]) => (run.child.kill(), rejection(run)),
    ],
    [
      "interval",
      () => {
        const ticks = timers.setInterval(1);
        return ticks.next().then(() => ticks);
      },
      (ticks) => ticks.return(),
    ],
    ["timeout", () => setTimeout(ignore, 5000), clearTimeout],
    ["file descriptor", () => fs.openSync(here), (fd) => fs.closeSync(fd)],
    ["file descriptor", () => promisify(fs.open)(here), (fd) => promisify(fs.close)(fd)],
    ["file descriptor", () => fs.createReadStream(here), (stream) => stream.destroy()],
    ["Dir", () => promisify(fs.opendir)("."), (dir) => dir.close()],
    ["file watcher", () => fs.watch(here), (watcher) => watcher.close()],
    [
      "file watcher",
      () => fs.watch(import.meta.dirname, { recursive: true }),
      (watcher) => watcher.close(),
    ],
    ["file watcher", () => fs.watchFile(here, ignore), () => fs.unwatchFile(here)],
    ["Server", () => net.createServer().listen(0, host), (other) => other.close()],
  ])("%s %#", async (name, start, close) => {
    let left;
    const leaks = await leaksOf(async () => (left = await start()));
    await close(left);
    expect(leaks).toMatchObject([{ name, openedAt: expect.stringContaining(here) }]);
    expect(leaks[0].createdAt).toBe(leaks[0].openedAt);
    expect(await namesOf(async () => close(await start()))).toEqual([]);
  });

  test("a socket that an agent uses again belongs to its latest request", async () => {
    const agent = new http.Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());
    const get = async () => (await once(http.get(url, { agent }), "response"))[0];
    expect(await namesOf(async () => (await get()).toArray())).toEqual([]);
    expect(await namesOf(get)).toEqual(["Socket"]);
  });

  test("a spied `setInterval`", async () => {
    const spy = vi.spyOn(globalThis, "setInterval");
    const leaks = await leaksOf(() => setInterval(ignore, 1000));
    clearInterval(spy.mock.results[0].value);
    spy.mockRestore();
    expect(leaks).toMatchObject([{ name: "interval", openedAt: expect.stringContaining(here) }]);
  });

  test("a child that survives its `kill()`, once there is time to tell", async () => {
    using _ = watchBuiltins();
    const tracker = startTracking();
    let child;
    const { leaks } = await track(async () => {
      child = spawn(process.execPath, [
        "-e",
        `process.on("SIGTERM", () => {}); console.log(); ${idle}`,
      ]);
      await once(child.stdout, "data");
      child.kill();
    });
    expect([leaks.map(({ name }) => name), tracker.stop().leaks]).toEqual([["ChildProcess"], []]);
    child.kill("SIGKILL");
  });

  test("what the handler of an accepted socket opens", async () => {
    let timer;
    const names = await namesOf(async () => {
      const echo = await listening(
        net.createServer((socket) =>
          socket.on("data", async () => {
            await sleep(1);
            timer = setInterval(ignore, 1000);
            socket.end();
          }),
        ),
      );
      await once(
        net
          .connect(echo.address().port, host)
          .resume()
          .on("connect", function () {
            this.write("a");
          }),
        "close",
      );
      echo.close();
    });
    clearInterval(timer);
    expect(names).toEqual(["interval"]);
  });

  test("a poll, whose timeouts are each short", async () => {
    let timer;
    const poll = () => (timer = setTimeout(poll, 10));
    expect(await namesOf(poll)).toEqual(["timeout"]);
    clearTimeout(timer);
  });
});

describe("listeners", () => {
  const addAll = (count, add) => Array.from({ length: count }, () => add(() => {}));

  test.each([
    ["on", (bus) => (fn) => bus.on("tick", fn)],
    ["once", (bus) => (fn) => bus.once("tick", fn)],
    ["prependListener", (bus) => (fn) => bus.prependListener("tick", fn)],
    ["one function", (bus) => () => bus.addListener("tick", ignore)],
    ["addEventListener", (_, signal) => (fn) => signal.addEventListener("abort", fn)],
  ])("three from one line are one finding: %s", async (_, adder) => {
    const targets = () => [new EventEmitter(), new AbortController().signal];
    const [few, many] = [targets(), targets()];
    expect(await namesOf(() => addAll(2, adder(...few)))).toEqual([]);
    expect(await leaksOf(() => addAll(3, adder(...many)))).toMatchObject([
      { name: "listeners", openedAt: expect.stringContaining(here) },
    ]);
    expect(await namesOf(() => addAll(3, adder(...targets())))).toEqual([]);
    expect([few, many].flat()).toHaveLength(4);
  });

  test("on a stream count from the first, too", async () => {
    const socket = new net.Socket();
    const add = (count) => () => addAll(count, (fn) => socket.once("timeout", fn));
    expect(
      await namesOf(() => socket.on("timeout", Array).on("timeout", Date).on("timeout", ignore)),
    ).toEqual([]);
    socket.removeAllListeners("timeout");
    expect(await namesOf(add(3))).toEqual(["listeners"]);
  });

  test.each([
    ["finished", (stream) => finished(stream, ignore)],
    ["pipe", (stream) => new PassThrough().pipe(stream)],
    ["setTimeout", (stream) => stream.setTimeout(5000, ignore)],
    ["readline", (stream) => createInterface({ input: stream })],
    ["events.once", (stream) => once(stream, "drain")],
  ])("count for the line that has had Node add them: %s", async (_, add) => {
    const socket = new net.Socket();
    const leaks = await leaksOf(() => addAll(6, () => add(socket)));
    expect(new Set(leaks.map(({ name, openedAt }) => `${name} ${openedAt.split(":")[0]}`))).toEqual(
      new Set([`listeners ${here}`]),
    );
    socket.destroy();
  });

  test("are no pile if one call has left them, or Node has for itself", async () => {
    const kept = [new PassThrough(), new PassThrough(), new PassThrough().resume()];
    const workers = [];
    const names = await namesOf(async () => {
      await pipeline(Readable.from("a"), ...kept);
      addAll(6, () => workers.push(new Worker(idle, { eval: true })));
      for (const worker of workers) worker.unref();
    });
    await Promise.all(workers.map((worker) => worker.terminate()));
    expect(names).toEqual([]);
    expect(kept[1].listenerCount("error")).toBeGreaterThanOrEqual(3);
  });

  test("are none from three lines, once removed, or at a synchronous verdict", async () => {
    const bus = new EventEmitter();
    const names = await namesOf(() => {
      bus.on("a", ignore);
      bus.on("a", ignore);
      bus.on("a", ignore);
      addAll(50, () => bus.on("b", ignore).off("b", ignore));
    });
    using _ = watchBuiltins({ kinds: ["listeners"] });
    expect([names, track(() => addAll(3, (fn) => bus.on("c", fn))).leaks]).toEqual([[], []]);
    expect(bus.on).toBe(bus.addListener);
  });
});

test.each([
  [
    "a server that is unref'ed before it listens",
    async () => {
      const other = await listening(net.createServer().unref());
      onTestFinished(() => other.close());
    },
  ],
  [
    "an unref'ed socket that is upgraded to TLS",
    async () => {
      const silent = await listening(net.createServer((socket) => socket.resume()).unref());
      const socket = net.connect(silent.address().port, host).unref();
      await once(socket, "connect");
      const secure = tls.connect({ socket }).on("error", ignore);
      onTestFinished(() => [secure.destroy(), silent.close()]);
    },
  ],
  [
    "a UDP socket that its signal has closed",
    () => {
      const control = new AbortController();
      createSocket({ type: "udp4", signal: control.signal });
      control.abort();
    },
  ],
  [
    "a worker whose constructor threw",
    () => expect(() => new Worker("", { eval: true, workerData: ignore })).toThrow("cloned"),
  ],
  ["a worker that is being terminated", () => void new Worker(idle, { eval: true }).terminate()],
  ["a response that is read through its clone", async () => (await fetch(url)).clone().text()],
  [
    "a writer whose close fails after its lock is released",
    async () => {
      const writer = new WritableStream({ close: () => Promise.reject(new Error()) }).getWriter();
      const closed = writer.close().catch(ignore);
      writer.releaseLock();
      await closed;
    },
  ],
  ["a child that could not be started", () => once(spawn("/no/such/program"), "error")],
  [
    "the timer and the pipes of a child that has exited",
    () => promisify(execFile)(process.execPath, ["-v"], { timeout: 9000 }),
  ],
  [
    "a file that Node reads for itself",
    () => [fs.readFileSync(here), promisify(fs.readFile)(here)][1],
  ],
  ["a file stream that has ended", () => fs.createReadStream(here).toArray()],
  ["a timeout that fires while the verdict waits", () => void setTimeout(ignore, 20)],
  ["an unref'ed timeout", () => void setTimeout(ignore, 5000).unref()],
])("%s is no leak", async (_, fn) => {
  expect(await namesOf(fn)).toEqual([]);
});

test("only the released kinds are watched by default, and a list names others", async () => {
  const open = () => {
    const [timeout, interval] = [setTimeout(ignore, 5000), setInterval(ignore, 5000)];
    onTestFinished(() => [timeout, interval].forEach(clearTimeout));
  };
  expect(await namesOf(open, {})).toEqual(["interval"]);
  expect(await namesOf(open, { kinds: ["timeout"] })).toEqual(["timeout"]);
  for (const kinds of ["every", ["Timeout"], 1, null])
    expect(() => watchBuiltins({ kinds })).toThrow(/options.kinds/);
});

describe("no harm", () => {
  test("what has a handle keeps its functions", () => {
    const functions = () => [
      setInterval,
      net.connect,
      net.Server.prototype.listen,
      childProcess.spawn,
    ];
    const before = functions();
    using _ = watchBuiltins({ kinds: "all" });
    expect(functions().map((fn, at) => fn === before[at])).toEqual([true, true, true, true]);
  });

  test("a function is hooked once, however many watches there are", async () => {
    const original = fs.opendirSync;
    const watches = [watchBuiltins(), watch(fs, "opendirSync", { drop: ["close", "closeSync"] })];
    const hooks = () => [fs.opendirSync, fs.Dir.prototype.close];
    const first = hooks();
    for (let round = 0; round < 1000; round++) {
      if (round < 50) watches.push(watchBuiltins());
      fs.opendirSync(".").closeSync();
      await (await fs.promises.opendir(".")).close();
    }
    expect(hooks().map((fn, at) => fn === first[at])).toEqual([true, true]);
    for (const each of watches) each[Symbol.dispose]();
    expect(fs.opendirSync).toBe(original);
  });

  test.each([
    ["watchBuiltins", () => watchBuiltins({ kinds: "all" })],
    ["watch", () => watch(net.Server.prototype, "listen", { drop: "close" })],
  ])("under %s a callback can be taken off as a listener", (_, start) => {
    using _watch = start();
    const other = net.createServer().listen(0, host, ignore).off("listening", ignore);
    expect(other.listenerCount("listening")).toBe(0);
    other.close();
  });

  test("`watch` leaves an inherited method as enumerable as it was", () => {
    class Client extends EventEmitter {
      close() {}
    }
    const keys = () => {
      const found = [];
      for (const key in new Client()) found.push(key);
      return found.sort();
    };
    const before = keys();
    using _ = watch(Client, { drop: "close" });
    expect(keys()).toEqual(before);
  });

  test("a pending call is asked for its state a bounded number of times", async () => {
    class Client {
      query() {
        return new Promise(ignore);
      }
      close() {}
    }
    using _ = watch(Client, { drop: "close", uses: ["query"] });
    const looks = vi.spyOn(RegExp.prototype, "exec");
    const client = new Client();
    for (let calls = 0; calls < 2000; calls++) client.query();
    const count = looks.mock.calls.filter(([text]) => `${text}`.includes("<pending>")).length;
    looks.mockRestore();
    expect(count).toBeGreaterThan(0);
    expect(count).toBeLessThan(20_000);
  });

  test("memory does not grow with what has been closed", async () => {
    class Client {
      close() {}
    }
    using _a = watchBuiltins({ kinds: "all" });
    using _b = watch(Client, { drop: "close", isClosed: () => true });
    const bus = new EventEmitter();
    await assertNoLeaks(async () => {
      const churn = async (rounds) => {
        for (let round = 0; round < rounds; round++) {
          clearTimeout(setTimeout(ignore, 1000));
          fs.closeSync(fs.openSync(here));
          bus.on("tick", ignore).off("tick", ignore).on(`${round}`, ignore).off(`${round}`, ignore);
          new Client().close();
          if (round % 2000 === 0) await sleep(0).then(liveHeap);
        }
        await sleep(0);
        return liveHeap();
      };
      const before = await churn(4000);
      expect((await churn(30_000)) - before).toBeLessThan(2e6);
    });
  });
});
