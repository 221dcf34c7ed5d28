import { own, unchecked } from "ownership-ts";
import { createHmac, createSecretKey } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { types } from "node:util";
import { afterAll, describe, expect, test } from "vitest";
import { codeOf, thrown } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "ownership-ts-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("what needs the real thing gets it", () => {
  test("a native handle in a class's field is bare", () => {
    const key = createSecretKey(Buffer.from("k"));
    const digest = (secret) => createHmac("sha256", secret).update("x").digest("hex");
    expect(digest(own({ key }).value.key)).toBe(digest(key));
    expect(types.isProxy(own(createSecureContext()).value.context)).toBe(false);
  });

  test("buffers, errors and promises get no view", async () => {
    const data = {
      buffer: new ArrayBuffer(4),
      error: new RangeError("no"),
      later: Promise.resolve(1),
    };
    const view = own(data).value;
    for (const key of Object.keys(data)) expect(view[key]).toBe(data[key]);
    expect(new Uint8Array(own(new ArrayBuffer(4)).value).length).toBe(4);
    const failure = thrown(() => {
      using state = own({ error: new Error("kept") });
      throw state.value.error;
    });
    expect(failure.message).toBe("kept");
  });

  test("views in a method's arguments are unwrapped, also inside literals", async () => {
    const path = join(folder, "writev");
    await using file = own(await open(path, "w"));
    const buffer = own(Buffer.from("ab"));
    const list = [buffer.value, buffer.ref().value];
    await file.value.writev(list);
    expect([readFileSync(path, "utf8"), types.isProxy(list[0])]).toEqual(["abab", true]);
  });

  test("unchecked() gives the object behind any view, and counts as the method does", () => {
    const data = { rows: [{}] };
    const owner = own(data);
    const reader = owner.ref();
    expect(unchecked(owner.ref().value.rows[0])).toBe(data.rows[0]);
    expect(reader.value.rows.length).toBe(1);
    expect(unchecked(owner.value.rows)).toBe(data.rows);
    expect(codeOf(() => reader.value)).toBe("E0502");
    for (const other of [data, owner, 1, undefined]) expect(unchecked(other)).toBe(other);
  });
});

describe("a view behaves as its object", () => {
  test("a function in plain data is itself, unless it is listed in `mutators`", () => {
    class Thing {}
    const f = () => 1;
    const view = own({ f, Thing, bump: f }, { mutators: ["bump"] }).ref().value;
    expect([view.f === f, new Thing() instanceof view.Thing]).toEqual([true, true]);
    expect(codeOf(() => view.bump())).toBe("E0596");
  });

  test("a method uses the receiver that it is given", () => {
    class Named {
      constructor(name) {
        this.name = name;
      }
      greet() {
        return this.name;
      }
    }
    const { greet } = own(new Named("a")).value;
    const other = new Named("b");
    expect([
      greet(),
      greet.call(other),
      greet.apply(own(other).value),
      greet.bind(other)(),
    ]).toEqual(["a", "b", "b", "b"]);
    expect(codeOf(() => own([]).value.push.call(own([]).ref().value, 1))).toBe("E0596");
  });

  test("an accumulator is the caller's own", () => {
    const gather = (list, item) => (list.push(item), list);
    for (const bytes of [Uint8Array.of(1), Buffer.of(1), [1]])
      expect(own(bytes).ref().value.reduceRight(gather, [])).toEqual([1]);
  });

  test("an object that inherits from a view gets its own properties", () => {
    const owner = own({ a: 1 });
    const heir = Object.create(owner.ref().value);
    heir.a = 2;
    expect([heir.a, owner.value.a]).toEqual([2, 1]);
  });

  test("a view can be frozen, and still gives views", () => {
    const data = { inner: {} };
    const view = Object.freeze(own(data).value);
    expect([Object.isFrozen(data), Object.isFrozen(view), types.isProxy(view.inner)]).toEqual([
      true,
      true,
      true,
    ]);
  });
});
