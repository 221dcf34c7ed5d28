import { once } from "node:events";
import { createWriteStream, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { describe, expect, inject, test } from "vitest";
import { bothWays, load } from "./support.js";

const { resource } = load("ownership-ts");
const path = join(inject("project"), "scratch");

describe("ws", () => {
  const { WebSocket, WebSocketServer } = load("ws");
  async function listen(manage) {
    const server = manage(new WebSocketServer({ host: "127.0.0.1", port: 0 }), { drop: "close" });
    await once(server.value, "listening");
    return [server, `ws://127.0.0.1:${server.value.address().port}`];
  }

  test("a server knows its clients, and echoes", async () => {
    const results = await bothWays(async (manage) => {
      const [started, url] = await listen(manage);
      using server = started;
      server.value.on("connection", (peer) =>
        peer.on("message", (data) => peer.send(`${data} ${server.value.clients.has(peer)}`)),
      );
      using socket = manage(new WebSocket(url), { drop: "close" });
      await once(socket.value, "open");
      socket.value.send("known:");
      return String(await once(socket.value, "message").then(([data]) => data));
    });
    expect(results).toEqual(["known: true", "known: true"]);
  });

  test("a send after the close, which ws would drop silently, is caught", async () => {
    const [started, url] = await listen(resource);
    using _server = started;
    using socket = resource(new WebSocket(url), { drop: "close" });
    const view = socket.value;
    await once(view, "open");
    view.close(1000);
    expect(() => view.send("late")).toThrow("E0382");
  });
});

describe("files and streams", () => {
  test("a file is written, and streamed to another", async () => {
    const results = await bothWays(async (manage) => {
      await using file = manage(await open(path, "w+"), { mutators: ["write"] });
      for (const part of ["a", "b"]) await file.value.write(part);
      using input = manage(file.value.createReadStream({ start: 0, autoClose: false }), {
        drop: "destroy",
        borrowsFrom: file,
      });
      using output = manage(createWriteStream(`${path}.copy`), { drop: "destroy" });
      await pipeline(input.value, output.value);
      return [readFileSync(`${path}.copy`, "utf8"), output.value.bytesWritten];
    });
    expect(results).toEqual([
      ["ab", 2],
      ["ab", 2],
    ]);
  });

  test("a failed pipeline destroys its streams, also through a borrow, and nothing is uncaught", async () => {
    const failing = () =>
      new Readable({
        read() {
          this.destroy(new Error("broken"));
        },
      });
    for (const lend of [(owner, fn) => fn(owner), (owner, fn) => owner.withMut(fn)]) {
      using output = resource(createWriteStream(path), { drop: "destroy" });
      await expect(lend(output, ({ value }) => pipeline(failing(), value))).rejects.toThrow(
        "broken",
      );
      expect(output.value.destroyed).toBe(true);
    }
    await setTimeout(50);
  });

  test("two writes at once, and a stream that outlives its file, are caught", async () => {
    const file = resource(await open(path, "w+"), { mutators: ["write"] });
    const write = file.value.write("a");
    expect(() => file.value.write("b")).toThrow("E0499");
    await write;
    const options = { drop: "destroy", borrowsFrom: file };
    const stream = resource(file.value.createReadStream({ autoClose: false }), options);
    await expect(file.dropAsync()).rejects.toThrow("`ReadStream` borrows from it");
    stream.drop();
    await file.dropAsync();
  });
});

describe("workers", () => {
  const script = `const { parentPort } = require("node:worker_threads");
    parentPort.on("message", (n) => parentPort.postMessage(2 * n));`;
  const start = (manage) => manage(new Worker(script, { eval: true }), { dropAsync: "terminate" });

  test("a worker answers", async () => {
    const results = await bothWays(async (manage) => {
      await using worker = start(manage);
      worker.value.postMessage(21);
      return await once(worker.value, "message");
    });
    expect(results).toEqual([[42], [42]]);
  });

  test("a message to a terminated worker, which Node would drop silently, is caught", async () => {
    await using worker = start(resource);
    const view = worker.value;
    await view.terminate();
    expect(() => view.postMessage(1)).toThrow("E0382");
  });
});
