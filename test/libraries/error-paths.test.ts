import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { load } from "./support.js";

const { resource } = load("ownership-ts");
const Database = load("better-sqlite3");

test("a COMMIT that SQLite refuses is rolled back", () => {
  using db = resource(new Database(":memory:"), { drop: "close" });
  const sql = (text) => void db.value.exec(text);
  sql(`CREATE TABLE a (id PRIMARY KEY);
    CREATE TABLE b (id REFERENCES a DEFERRABLE INITIALLY DEFERRED)`);
  expect(() => {
    sql("BEGIN");
    const steps = { commit: () => sql("COMMIT"), rollback: () => sql("ROLLBACK") };
    using tx = resource(steps, { drop: "rollback", consumes: ["commit"] });
    sql("INSERT INTO b VALUES (1)");
    tx.value.commit();
  }).toThrow("FOREIGN KEY");
  expect(db.value.inTransaction).toBe(false);
});

test("a close that better-sqlite3 refuses can be tried again", () => {
  const bare = new Database(":memory:");
  const db = resource(bare, { drop: "close" });
  const rows = db.value.prepare("SELECT 1 UNION SELECT 2").iterate();
  rows.next();
  expect(() => db.value.close()).toThrow("busy");
  rows.return();
  db.value.close();
  expect([bare.open, db.state]).toEqual([false, "dropped"]);
});

test("ky's 404 is one rejection, which the caller handles", async () => {
  const server = createServer((_, response) => response.writeHead(404).end());
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  using api = resource(load("ky").default.create({}), { drop() {} });
  const url = `http://127.0.0.1:${server.address().port}`;
  await expect(api.value.get(url).json()).rejects.toThrow("404");
  // The runner fails on an unhandled rejection.
  await setTimeout(10);
});
