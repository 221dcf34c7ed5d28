import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { assertNoLeaks } from "ownership-ts/testing";
// In your own project, name this in `setupFiles` instead.
import "ownership-ts/vitest";
import { afterAll, expect, test } from "vitest";
import { Pool } from "./pool.js";

const echo = createServer((socket) => socket.pipe(socket)).listen(0, "127.0.0.1");
await once(echo, "listening");
const { port } = echo.address() as AddressInfo;
afterAll(() => void echo.close());

test("a connection goes back to the pool at the end of its block", async () => {
  using pool = new Pool(port);
  for (const line of ["one", "two"]) {
    using connection = await pool.acquire();
    expect(await connection.value.query(line)).toBe(line);
  }
  expect(pool.idle).toBe(1);
});

test("a use after release is caught", async () => {
  using pool = new Pool(port);
  const connection = await pool.acquire();
  const db = connection.value;
  connection.drop();
  expect(connection).toBeDropped();
  expect(() => db.query("too late")).toThrowOwnership("E0382");
});

test("a missing await is caught", async () => {
  using pool = new Pool(port);
  let reply: Promise<string> | undefined;
  async function careless() {
    using connection = await pool.acquire();
    // eslint-disable-next-line ownership/no-dangling-ref -- the mistake under test
    reply = connection.value.query("hello");
  }
  await expect(careless()).rejects.toThrowOwnership("E0597");
  await reply;
});

test("a double release is caught", async () => {
  using pool = new Pool(port);
  const connection = await pool.acquire();
  connection.drop();
  expect(() => connection.drop()).toThrowOwnership("E0382");
  expect(pool.idle).toBe(1);
});

test("a forgotten release is caught", { meta: { allowLeaks: true } }, async () => {
  using pool = new Pool(port);
  const forgetful = assertNoLeaks(async () => {
    // eslint-disable-next-line ownership/require-release -- the mistake under test
    const connection = await pool.acquire();
    await connection.value.query("hello");
  });
  await expect(forgetful).rejects.toThrow("`Connection` was never dropped");
});
