import Bluebird from "bluebird";
import { resource } from "ownership-ts";
import { expect, onTestFinished, test, vi } from "vitest";
import { rejection } from "../support.js";

class Database {
  isOpen = true;
  async query() {
    await new Promise((resolve) => setTimeout(resolve, 5));
    return "rows";
  }
  name() {
    return "main";
  }
  async end() {
    this.isOpen = false;
  }
}

test("a call is followed by its result, whatever the kind of function", async () => {
  await using db = resource(new Database(), { dropAsync: "end" });
  expect(db.value.name()).toBe("main");
  db.value.query = Object.setPrototypeOf(
    () => "stub",
    Object.getPrototypeOf(async () => {}),
  );
  expect(db.value.query()).toBe("stub");
  const spy = vi.spyOn(Database.prototype, "query").mockReturnValue("spied");
  onTestFinished(() => spy.mockRestore());
  await using other = resource(new Database(), { dropAsync: "end" });
  expect(other.value.query()).toBe("spied");
});

test("a plain method that is named `async` gives its plain result", () => {
  // From text, as a compiler would drop the space that makes it look like an async arrow.
  using flags = resource(new Function("return { async (n) { return n; }, close() {} }")(), {
    drop: "close",
  });
  Object.setPrototypeOf(
    flags.unchecked().async,
    Object.getPrototypeOf(async () => {}),
  );
  expect(flags.value.async(1)).toBe(1);
});

test("a call that an async function returns counts as awaited", async () => {
  const db = resource(new Database(), { dropAsync: "end" });
  const rows = (async () => db.value.query())();
  await db.value.end();
  expect(await rows).toBe("rows");
});

test("a timeout's error reaches the caller when Bluebird is the global Promise", async () => {
  vi.stubGlobal("Promise", Bluebird);
  onTestFinished(() => void vi.unstubAllGlobals());
  const timeout = new RangeError("too slow");
  async function query() {
    using db = resource(new Database(), { drop: () => {} });
    await Promise.race([db.value.query(), Promise.reject(timeout)]);
  }
  expect(await rejection(query())).toBe(timeout);
});
