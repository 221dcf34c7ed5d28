import { own, resource } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { isCollected } from "../support.js";

describe.each([
  ["own", (value) => own(value)],
  ["resource", (value) => resource(value, { drop() {} })],
])("under %s", (_, manage) => {
  class Jobs {
    queue = [() => 1, () => 2, () => 3];
    get next() {
      return this.queue.shift();
    }
    a(_x, _y) {}
    b() {}
  }

  test("a getter that gives a function runs once for each read", () => {
    const { value } = manage(new Jobs());
    expect([value.next(), value.next(), value.next()]).toEqual([1, 2, 3]);
  });

  test("a proxy is asked once for each read, and its functions are not kept", async () => {
    const made = [];
    const client = new Proxy(new Jobs(), {
      get(target, key) {
        if (key !== "a" && key !== "b") return target[key];
        const method = () => key;
        made.push(new WeakRef(method));
        return method;
      },
    });
    const { value } = manage(client);
    for (let round = 0; round < 3; round++) expect(value.a() + value.b()).toBe("ab");
    expect([made.length, await isCollected(made[0]), await isCollected(made[1])]).toEqual([
      6,
      true,
      true,
    ]);
    expect(value.a()).toBe("a");
  });

  test("a method keeps its identity, its name and its length", () => {
    const { value } = manage(new Jobs());
    const [a, b] = [value.a, value.b];
    expect([value.a === a, value.b === b, a.name, a.length]).toEqual([true, true, "a", 2]);
  });
});

test("a shared view does not keep what its class has replaced", async () => {
  class Latest {
    state = { n: 0 };
    refresh() {
      this.state = { n: 1 };
    }
  }
  const latest = new Latest();
  const { value } = own(latest).ref();
  const old = new WeakRef(latest.state);
  expect(value.state.n).toBe(0);
  value.refresh();
  expect([await isCollected(old), value.state.n]).toEqual([true, 1]);
});
