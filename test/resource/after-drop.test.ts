import { resource } from "ownership-ts";
import { once } from "node:events";
import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { codeOf, rejection, thrown } from "../support.js";

class Socket {
  #closes = 0;
  onmessage = null;
  get readyState() {
    return this.#closes ? 3 : 1;
  }
  close() {
    return ++this.#closes;
  }
  send() {}
}

describe("`afterDrop`", () => {
  const open = (afterDrop) => resource(new Socket(), { drop: "close", afterDrop });

  test.each([
    ["its destructor", (owner) => owner.value.close(), "E0382"],
    ["drop()", (owner) => owner.drop(), "E0382"],
    ["its scope", (owner) => owner[Symbol.dispose](), "E0597"],
  ])("keeps just the listed members after a drop by %s", (_, end, code) => {
    const owner = open(["readyState", "close"]);
    const view = owner.value;
    end(owner);
    expect([owner.value === view, view.readyState, view.close(), owner.state]).toEqual([
      true,
      3,
      2,
      "dropped",
    ]);
    expect([() => view.send(), () => owner.drop()].map(codeOf)).toEqual([code, "E0382"]);
  });

  test("keeps nothing after a move", () => {
    const owner = open(["readyState"]);
    const view = owner.value;
    owner.move().drop();
    expect([() => view.readyState, () => owner.value].map(codeOf)).toEqual(["E0382", "E0382"]);
    expect(thrown(() => view.readyState).message).not.toContain("afterDrop");
  });

  test("is named by the error where it would help", () => {
    const owner = open();
    const view = owner.value;
    view.close();
    expect(thrown(() => view.readyState).message).toMatch(/`readyState`.*`afterDrop`/);
    expect(thrown(() => owner.value).message).toContain("`afterDrop`");
    expect(thrown(() => owner.drop()).message).not.toContain("afterDrop");
  });

  test("refuses a name that the value lacks", () => {
    expect(() => open(["state"])).toThrow("`options.afterDrop` names `state`");
  });
});

test("an ended view takes listeners", async () => {
  const { value: server } = resource(createServer().listen(0, "127.0.0.1"), { drop: "close" });
  await once(server, "listening");
  server.close();
  expect(await once(server, "close")).toEqual([]);
  const target = new EventTarget();
  const owner = resource(target, {
    drop: () => void setImmediate(() => target.dispatchEvent(new Event("close"))),
  });
  const view = owner.value;
  owner.drop();
  expect((await once(view, "close"))[0].type).toBe("close");
});

test("a function that was stored through the view comes back as itself", () => {
  using socket = resource(new Socket(), { drop: "close" });
  const [handler, send] = [() => {}, socket.value.send];
  socket.value.onmessage = handler;
  socket.value.send = handler;
  expect([socket.value.onmessage, socket.value.send, socket.ref().value.onmessage]).toEqual(
    Array(3).fill(handler),
  );
  expect(send).not.toBe(Socket.prototype.send);
});

describe("an async iterator", () => {
  function open() {
    const log = [];
    async function* rows() {
      try {
        yield* [1, 2];
      } finally {
        log.push("finished");
      }
    }
    return {
      log,
      rows,
      db: resource(
        { rows, later: async () => rows(), [Symbol.asyncIterator]: rows },
        { drop() {} },
      ),
    };
  }

  test.each([
    ["a method", (view) => view.rows()],
    ["an async method", (view) => view.later()],
    ["the view", (view) => view[Symbol.asyncIterator]()],
  ])("from %s ends with the view, and can still be closed", async (_, start) => {
    const { db, log } = open();
    const iterator = await start(db.value);
    expect(await iterator.next()).toEqual({ value: 1, done: false });
    db[Symbol.dispose]();
    expect((await rejection((async () => iterator.next())())).code).toBe("E0597");
    await iterator.return();
    expect(log).toEqual(["finished"]);
  });

  test("that is the resource is not dropped by a loop over a borrow", async () => {
    const { rows, log } = open();
    const owner = resource(rows(), { dropAsync: "return" });
    for await (const _ of owner.ref().value) break;
    expect([owner.state, log]).toEqual(["owned", ["finished"]]);
    await owner.value.return();
    expect(owner.state).toBe("dropped");
  });
});
