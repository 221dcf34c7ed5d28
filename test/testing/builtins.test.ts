import { track, watchBuiltins } from "ownership-ts/testing";
import { execFile, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { open, opendir, readFile } from "node:fs/promises";
import { createServer, get } from "node:http";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { Worker } from "node:worker_threads";
import { afterAll, expect, test, vi } from "vitest";

const server = createServer((_, response) => response.end("hello")).listen(0, "127.0.0.1");
await once(server, "listening");
afterAll(() => void server.close());
const { port } = server.address();
const url = `http://127.0.0.1:${port}`;
const idle = "setInterval(() => {}, 1000)";
const when = async (emitter, event) => (await once(emitter, event)) && emitter;

async function leaksOf(fn) {
  using _ = watchBuiltins();
  return (await track(async () => void (await fn()))).leaks.map(({ name }) => name);
}

test.each([
  ["FileHandle", () => open(import.meta.filename), (file) => file.close()],
  ["Dir", () => opendir("."), (dir) => dir.close()],
  ["Response body", () => fetch(url), (reply) => reply.body.cancel()],
  ["stream reader", () => new ReadableStream().getReader(), (reader) => reader.releaseLock()],
  ["stream writer", () => new WritableStream().getWriter(), (writer) => writer.close()],
  ["interval", () => setInterval(() => {}, 1000), (timer) => clearInterval(+timer)],
  [
    "Server",
    () =>
      when(
        createServer().listen(0, "127.0.0.1", () => {}),
        "listening",
      ),
    (s) => s.close(),
  ],
  [
    "Socket",
    () =>
      when(
        connect(port, "127.0.0.1", () => {}),
        "connect",
      ),
    (socket) => socket.end(),
  ],
  [
    "UDP socket",
    () => when(createSocket("udp4").bind(0, "127.0.0.1"), "listening"),
    (socket) => socket.close(),
  ],
  ["ChildProcess", () => spawn(process.execPath, ["-e", idle]), (child) => child.kill()],
  ["Worker", () => new Worker(idle, { eval: true }), (worker) => worker.terminate()],
])("a %s is a leak until it is closed or unref'ed", async (name, start, close) => {
  let left;
  expect(await leaksOf(async () => (left = await start()))).toEqual([name]);
  await close(left);
  expect(await leaksOf(async () => close(await start()))).toEqual([]);
  if (!left.unref) return;
  expect(await leaksOf(async () => (left = await start()).unref())).toEqual([]);
  await close(left);
});

test.each([
  ["a file that Node opens", () => readFile(import.meta.filename)],
  [
    "a file that its stream closes",
    async () => (await open(import.meta.filename)).createReadStream().toArray(),
  ],
  ["a directory that a loop has read", async () => Readable.from(await opendir(".")).toArray()],
  ["a body that was read, and its connection", async () => (await fetch(url)).text()],
  ["an agent's socket", async () => (await once(get(url), "response"))[0].toArray()],
  [
    "a reader that has read to the end",
    () => new ReadableStream({ pull: (c) => c.close() }).getReader().read(),
  ],
  [
    "a child that has exited",
    () => new Promise((done) => execFile(process.execPath, ["-v"], done)),
  ],
  ["a worker that has exited", () => once(new Worker("", { eval: true }), "exit")],
])("%s is no leak", async (_, fn) => {
  expect(await leaksOf(fn)).toEqual([]);
});

test("fake timers work, whether they come before or after", async () => {
  const tick = vi.fn();
  const real = setInterval;
  const run = () => [setInterval(tick, 10), vi.advanceTimersByTime(10)];
  expect(await leaksOf(() => [vi.useFakeTimers(), run(), vi.useRealTimers()])).toEqual([]);
  vi.useFakeTimers();
  expect(await leaksOf(run)).toEqual([]);
  vi.useRealTimers();
  expect([tick.mock.calls.length, setInterval]).toEqual([2, real]);
});
