import { afterAll, describe, expect, test } from "vitest";
import { bothWays, load } from "./support.js";

const { Mutex, resource } = load("ownership-ts");
const { Pool } = load("pg");

const pool = new Pool({ max: 10 });
afterAll(() => pool.end());

const acquire = async (manage = resource) => manage(await pool.connect(), { drop: "release" });
const expectAllBack = () =>
  expect([pool.idleCount, pool.waitingCount]).toEqual([pool.totalCount, 0]);

test("1,000 concurrent leases, with errors among them, end with every client back", async () => {
  const [managed, plain] = await bothWays(async (manage) => {
    const results = await Promise.allSettled(
      Array.from({ length: 1000 }, async (_, i) => {
        using client = await acquire(manage);
        if (i % 11 === 0) throw new Error("the caller failed");
        return (await client.value.query("SELECT 700 / $1::int AS n", [i % 7])).rows[0].n;
      }),
    );
    expectAllBack();
    return results.map((result) => result.value ?? result.reason.message);
  });
  expect(managed).toEqual(plain);
  expect(managed.slice(0, 3)).toEqual(["the caller failed", 700, 350]);
  expect(managed[7]).toBe("division by zero");
});

test("a transaction commits, or rolls back when its scope ends", async () => {
  await pool.query("CREATE TABLE accounts (id int)");
  async function insert(id, commits) {
    using client = await acquire();
    const db = client.value;
    await db.query("BEGIN");
    await using tx = resource(
      { commit: () => db.query("COMMIT"), rollback: () => db.query("ROLLBACK") },
      { dropAsync: "rollback", consumes: ["commit"], borrowsFrom: client },
    );
    await db.query("INSERT INTO accounts VALUES ($1)", [id]);
    expect(() => client.drop()).toThrow("E0505");
    if (commits) await tx.value.commit();
  }
  await Promise.all([insert(1, true), insert(2, false)]);
  expect((await pool.query("SELECT id FROM accounts")).rows).toEqual([{ id: 1 }]);
  expectAllBack();
});

test("a missing await, a use after release and a second release are caught", async () => {
  let query;
  await expect(async () => {
    using client = await acquire();
    return (query = client.value.query("SELECT 1"));
  }).rejects.toThrow(/E0597: `Client`.*`query\(\)`/);
  await query;
  {
    using client = await acquire();
    const db = client.value;
    db.release();
    expect(() => db.query("SELECT 1")).toThrow("E0382");
    expect(() => db.release()).toThrow("E0382");
  }
  expectAllBack();
});

test("`release(error)` reaches the pool, which discards the client", async () => {
  using client = await acquire();
  const { totalCount } = pool;
  client.value.release(new Error("broken"));
  expect(pool.totalCount).toBe(totalCount - 1);
});

test("a lock keeps the transactions on one client apart", async () => {
  await pool.query("CREATE TABLE counter AS SELECT 0 AS n");
  {
    using client = Mutex.from(await acquire());
    const increment = (fails) =>
      client.withLock(async ({ value: db }) => {
        await db.query("BEGIN");
        const { rows } = await db.query("SELECT n FROM counter");
        await db.query("UPDATE counter SET n = $1", [rows[0].n + 1]);
        await db.query(fails ? "ROLLBACK" : "COMMIT");
        return { db };
      });
    const kept = await Promise.all(Array.from({ length: 100 }, (_, i) => increment(i % 4 === 0)));
    expect(() => kept[0].db.query("SELECT 1")).toThrow("E0597");
  }
  expect((await pool.query("SELECT n FROM counter")).rows).toEqual([{ n: 75 }]);
  expectAllBack();
});

describe("on an error path", () => {
  const mine = new Error("mine");
  const sleep = "SELECT pg_sleep(0.05)";

  test("a failure beside a query, and a timeout, are the caller's own error", async () => {
    for (const combine of ["all", "race"]) {
      const results = await bothWays(async (manage) => {
        await using pool = manage(new Pool(), { dropAsync: "end" });
        try {
          using client = manage(await pool.value.connect(), { drop: "release" });
          await Promise[combine]([client.value.query(sleep), Promise.reject(mine)]);
        } catch (error) {
          return [error === mine, pool.value.idleCount];
        }
      });
      expect(results).toEqual([
        [true, 1],
        [true, 1],
      ]);
    }
  });

  test("a pool's `end` waits for a request's query", async () => {
    const results = await bothWays(async (manage) => {
      const { value: pool } = manage(new Pool(), { dropAsync: "end" });
      const request = (async () => (await pool.query(sleep)).rowCount)();
      await pool.end();
      return await request;
    });
    expect(results).toEqual([1, 1]);
  });
});
