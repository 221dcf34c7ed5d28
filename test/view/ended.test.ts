import { own } from "ownership-ts";
import { EventEmitter, once } from "node:events";
import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { finished, pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { afterAll, describe, expect, test } from "vitest";
import { codeOf } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "ownership-ts-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("an ended view", () => {
  test("can be the result of a promise", async () => {
    const result = await own(new Set()).withMut(async (s) => s.value.add(1));
    expect(codeOf(() => result.size)).toBe("E0597");
  });

  test("lets a listener be taken off", async () => {
    const emitter = new EventEmitter();
    const owner = own(emitter);
    const event = once(owner.value, "done");
    owner.drop();
    emitter.emit("done", 1);
    expect([await event, emitter.listenerCount("error")]).toEqual([[1], 0]);
  });

  test("lets Node's streams finish, and is still refused to the user", async () => {
    const failing = new Readable({
      read() {
        this.destroy(new Error("broken"));
      },
    });
    let view;
    {
      using out = own(createWriteStream(join(folder, "out")), { drop: (s) => s.destroy() });
      view = out.value;
      await expect(pipeline(failing, view)).rejects.toThrow("broken");
    }
    {
      using through = own(new PassThrough(), { drop: (s) => s.destroy() });
      through.value.end().resume();
      await finished(through.value);
    }
    await setTimeout(30);
    expect([view.destroyed, codeOf(() => view.write("x"))]).toEqual([true, "E0597"]);
    await expect(async () => pipeline(Readable.from(["x"]), view)).rejects.toThrow("E0597");
  });
});
