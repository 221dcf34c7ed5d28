// The set-ups of the manual, on the real libraries.
import { once } from "node:events";
import { expect, test } from "vitest";
import { load } from "./support.js";

const { track, watch } = load("ownership-ts/testing");
const found = async (fn) =>
  (await track(async () => void (await fn()))).leaks.map(({ name, code }) => code ?? name);

test("pg: a client that never goes back, a late query and a missing `await`", async () => {
  const { Pool } = load("pg");
  using _ = watch(Pool.prototype, "connect", { drop: "release", uses: ["query"] });
  const pool = new Pool({ max: 1 });
  let client;
  expect(await found(() => pool.query("SELECT 1"))).toEqual([]);
  expect(
    await found(() => new Promise((end) => pool.connect((_, __, done) => end(done())))),
  ).toEqual([]);
  expect(await found(async () => (client = await pool.connect()))).toEqual(["Client"]);
  client.release();
  expect(await found(() => client.query("SELECT 1"))).toEqual(["E0382"]);
  async function forgetful() {
    const client = await pool.connect();
    try {
      return client.query("SELECT 1");
    } finally {
      client.release();
    }
  }
  expect(await found(forgetful)).toEqual(["E0597"]);
  await pool.end();
});

test("ws: a socket is open until either side closes it", async () => {
  const { WebSocket, WebSocketServer } = load("ws");
  using _ = watch(WebSocket, {
    drop: ["close", "terminate"],
    isClosed: (ws) => ws.readyState >= 2,
  });
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  let socket;
  const connect = () =>
    once((socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`)), "open");
  // The server's end is made in the server's async context, which is outside `track`.
  expect(await found(connect)).toEqual(["WebSocket"]);
  socket.terminate();
  server.on("connection", (peer) => peer.close());
  expect(await found(() => connect().then(() => once(socket, "close")))).toEqual([]);
  expect(socket).toBeInstanceOf(WebSocket);
  server.close();
});

test("better-sqlite3: a close that is refused has not closed", async () => {
  const Database = load("better-sqlite3");
  using _ = watch(Database, { drop: "close" });
  expect(await found(() => new Database(":memory:").exec("SELECT 1").close())).toEqual([]);
  const closeUnderIterator = () => {
    const db = new Database(":memory:");
    db.prepare("SELECT 1").iterate().next();
    expect(() => db.close()).toThrow("busy");
  };
  expect(await found(closeUnderIterator)).toEqual(["Database"]);
});

test("generic-pool: an item goes back by `release`, `destroy` or `use`", async () => {
  const { createPool, Pool } = load("generic-pool");
  using _ = watch(Pool.prototype, "acquire", { returnedBy: ["release", "destroy"], name: "item" });
  const pool = createPool({ create: async () => ({}), destroy: async () => {} }, { max: 2 });
  for (const key of ["release", "destroy"])
    expect(await found(async () => pool[key](await pool.acquire()))).toEqual([]);
  expect(await found(() => pool.use(async () => {}))).toEqual([]);
  expect(await found(() => pool.acquire())).toEqual(["item"]);
});
