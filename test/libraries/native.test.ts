// Libraries whose objects stand for memory outside the JavaScript heap.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { run } from "../package/run.js";
import { bothWays, load } from "./support.js";

const { resource } = load("ownership-ts");

describe("better-sqlite3", () => {
  const Database = load("better-sqlite3");
  const open = (manage) => manage(new Database(":memory:"), { drop: "close", lends: ["prepare"] });

  test("statements, transactions and iterators work", async () => {
    const results = await bothWays((manage) => {
      using db = open(manage);
      db.value.exec("CREATE TABLE t (n)").function("twice", (n) => 2 * n);
      const insert = db.value.prepare("INSERT INTO t VALUES (?)");
      db.value.transaction((list) => list.forEach((n) => insert.run(n)))([1, 2]);
      return [...db.value.prepare("SELECT twice(n) FROM t").pluck().iterate()];
    });
    expect(results).toEqual([
      [2, 4],
      [2, 4],
    ]);
  });

  test("a statement that outlives its database is caught", () => {
    const statement = (() => {
      using db = open(resource);
      return db.value.prepare("SELECT 1");
    })();
    expect(() => statement.get()).toThrow("E0597: `Database` does not live long enough");
  });
});

describe("tiktoken", () => {
  const { get_encoding } = load("tiktoken");

  test("encodes and decodes", async () => {
    const [managed, plain] = await bothWays((manage) => {
      using encoder = manage(get_encoding("gpt2"), { drop: "free" });
      const tokens = encoder.value.encode("hello world");
      return [[...tokens], new TextDecoder().decode(encoder.value.decode(tokens))];
    });
    expect([managed, managed[1]]).toEqual([plain, "hello world"]);
  });

  test("a use after `free`, and a second `free`, are caught", () => {
    using encoder = resource(get_encoding("gpt2"), { drop: "free" });
    const view = encoder.value;
    view.free();
    expect(() => view.encode("a")).toThrow("E0382");
    expect(() => view.free()).toThrow("E0382");
  });
});

describe("TensorFlow.js", () => {
  const tf = load("@tensorflow/tfjs");

  test("finds the data of a tensor's view, and every tensor is freed", async () => {
    const results = await bothWays(async (manage) => {
      using a = manage(tf.tensor2d([[1, 2]]), { drop: "dispose" });
      using product = manage(tf.matMul(a.value, a.value, false, true), { drop: "dispose" });
      using sum = manage(a.value.add(product.value), { drop: "dispose" });
      return await sum.value.array();
    });
    expect([results, tf.memory().numTensors]).toEqual([[[[6, 7]], [[6, 7]]], 0]);
  });

  test("a tensor that is used after its scope, or has no destructor, is caught", () => {
    const tensor = (() => {
      using owner = resource(tf.scalar(1), { drop: "dispose" });
      return owner.value;
    })();
    expect(() => tf.neg(tensor)).toThrow("E0597");
    tf.tidy(() => void expect(() => resource(tf.scalar(1))).toThrow('perhaps "dispose"'));
  });
});

test("the typings of very large classes work with `resource` and `watch`", async () => {
  const folder = join(inject("project"), "large-classes");
  mkdirSync(folder);
  writeFileSync(
    join(folder, "app.ts"),
    `
    import { Redis } from "ioredis";
    import mysql from "mysql2/promise";
    import * as tf from "@tensorflow/tfjs";
    import { resource } from "ownership-ts";
    import { watch } from "ownership-ts/testing";
    await using redis = resource(new Redis(), { dropAsync: "quit", drop: "disconnect", detached: ["blpop"], afterDrop: ["status"] });
    await using other = resource(new Redis(), { dropAsync: "quit" });
    const value: string | null = await redis.value.get("a") ?? await other.with((r) => r.value.get("a"));
    await using db = resource(await mysql.createConnection(""), { dropAsync: "end" });
    using tensor = resource(tf.scalar(1), { drop: "dispose" });
    watch(Redis, { drop: ["quit", "disconnect"], uses: ["get"] });
    watch(mysql.createPool(""), "getConnection", { drop: "release" });`,
  );
  const tsc = join(inject("project"), "node_modules/typescript/bin/tsc");
  const flags = "--strict --skipLibCheck --noEmit --target es2022 --module nodenext app.ts".split(
    " ",
  );
  expect(await run(folder, process.execPath, tsc, ...flags)).toMatchObject({ code: 0, stdout: "" });
});
