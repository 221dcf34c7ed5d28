import { own, Rc, resource, scope, unchecked, Vec } from "ownership-ts";
import { types } from "node:util";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { codeOf, thrown } from "../support.js";

class Client {
  #id = 7;
  calls = [];
  options = { ssl: false };
  get id() {
    return this.#id;
  }
  query(sql) {
    return Promise.resolve([sql]);
  }
  async write() {}
  prepare() {
    return { run: () => this.#id, all: async () => [] };
  }
  async open() {
    return this.prepare();
  }
  chain() {
    return this;
  }
  release(...args) {
    return this.calls.push(["release", ...args]);
  }
  async commit() {
    return this.calls.push(["commit"]);
  }
  async rollback() {
    this.calls.push(["rollback"]);
  }
}

function lease(options) {
  const client = new Client();
  return [resource(client, { drop: "release", ...options }), client];
}

describe("the view", () => {
  test("checks each access, and gives fields and results bare", () => {
    const [owner, client] = lease();
    const view = owner.value;
    expect([view.id, view.options === client.options, view.chain() === view]).toEqual([
      7,
      true,
      true,
    ]);
    expect([view instanceof Client, types.isProxy(view.prepare())]).toEqual([true, false]);
    expect(unchecked(view)).toBe(client);
    expect(codeOf(() => (owner.ref().value.options = {}))).toBe("E0594");
    owner.drop();
    expect([() => view.id, () => view.options, () => view.query()].map(codeOf)).toEqual(
      Array(3).fill("E0382"),
    );
  });

  test("of a function can be called, and of a primitive or bytes is the value", async () => {
    const sql = resource(
      Object.assign(async (n) => n + 1, { end() {} }),
      { drop: "end" },
    );
    const call = sql.value(1);
    expect(() => sql.drop()).toThrow("while a call is in flight");
    expect(await call).toBe(2);
    for (const value of [3, Buffer.of(1)]) expect(resource(value, { drop() {} }).value).toBe(value);
  });

  test("ends when its resource is replaced", () => {
    const [owner, client] = lease();
    const view = owner.value;
    owner.value = new Client();
    expect([codeOf(() => view.query()), codeOf(() => view.release()), client.calls]).toEqual([
      "E0506",
      "E0506",
      [["release"]],
    ]);
  });

  test("stays checked when it is stored in data", () => {
    const [owner] = lease();
    const holder = own({ db: owner.value });
    expect(holder.value.db).toBe(owner.value);
    owner.drop();
    expect(codeOf(() => holder.value.db.id)).toBe("E0382");
    holder.drop();
  });
});

describe("a call in flight", () => {
  test("refuses a drop, a move and a conflicting call, until the caller's await resumes", async () => {
    const [owner] = lease({ mutators: ["write"], consumes: ["commit"] });
    const view = owner.value;
    const reads = [view.query(), view.query()];
    expect(
      [
        () => owner.drop(),
        () => owner.move(),
        () => view.release(),
        () => view.commit(),
        () => view.write(),
      ].map(codeOf),
    ).toEqual([...Array(4).fill("E0505"), "E0502"]);
    await Promise.all(reads);
    const write = view.write();
    expect(() => view.write()).toThrow(/E0499.*`write\(\)`/);
    await write;
    expect(owner.borrows).toEqual({ shared: 0, mutable: false });
  });

  test("outlasts the guard that it was made through", async () => {
    for (const owner of [lease()[0], Rc.from(lease()[0])]) {
      let call;
      owner.with((client) => void (call = client.value.query()));
      expect(() => owner.drop()).toThrow(/E0505.*`query\(\)`/);
      await call;
      owner.drop();
    }
  });

  test("of a nested resource borrows its holder", async () => {
    const holder = own({ db: lease()[0] });
    const call = holder.value.db.value.query();
    expect(codeOf(() => holder.move())).toBe("E0505");
    await call;
    holder.drop();
  });

  test("holds nothing if it is detached, a thenable or a subclass of Promise", () => {
    const then = vi.fn();
    class Query extends Promise {}
    const results = { never: new Promise(() => {}), lazy: { then }, query: Query.resolve() };
    const methods = Object.fromEntries(
      Object.keys(results).map((key) => [key, () => results[key]]),
    );
    using owner = resource(methods, { drop() {}, detached: ["never"] });
    for (const key of Object.keys(results)) expect(owner.value[key]()).toBe(results[key]);
    expect(then).not.toHaveBeenCalled();
  });

  test("keeps a promise's own properties, and knows a promise of another realm", async () => {
    const exec = () => Object.assign(runInNewContext("Promise.resolve(1)"), { child: 5 });
    using owner = resource({ exec }, { drop() {} });
    const call = owner.value.exec();
    expect([call.child, owner.borrows.shared, await call]).toEqual([5, 1, 1]);
  });
});

describe("the end of a resource", () => {
  test("a named destructor through the owner's view is the drop", () => {
    const [owner, client] = lease();
    expect(codeOf(() => owner.refMut().value.release())).toBe("E0507");
    expect(owner.value.release("why")).toBe(1);
    expect(codeOf(() => owner.value)).toBe("E0382");
    owner[Symbol.dispose]();
    expect(client.calls).toEqual([["release", "why"]]);
  });

  test("a destructor that is a function claims no method", () => {
    const [owner] = lease({ drop: (client) => client.release() });
    owner.value.release();
    expect(owner.state).toBe("owned");
  });

  test.each([true, false])(
    "a transaction commits or rolls back, never both (%s)",
    async (commits) => {
      const client = new Client();
      {
        await using tx = resource(client, { dropAsync: "rollback", consumes: ["commit"] });
        if (commits) expect(await tx.value.commit()).toBe(1);
      }
      expect(client.calls).toEqual([[commits ? "commit" : "rollback"]]);
    },
  );

  test("a `drop` that returns a promise is named", () => {
    expect(() => lease({ drop: "rollback" })[0].drop()).toThrow(/`dropAsync`/);
  });

  test("two chained errors both show in the message", () => {
    const { message } = thrown(() =>
      scope((s) => {
        s.add(lease()[0]).value.query();
        throw new Error("the body failed");
      }),
    );
    expect(message).toMatch(/E0597[^]*the body failed/);
  });

  test("an Rc takes a resource with its options", () => {
    const [owner, client] = lease({ mutators: ["write"] });
    const shared = Rc.from(owner);
    expect([owner.state, codeOf(() => shared.with((c) => c.value.write()))]).toEqual([
      "moved",
      "E0596",
    ]);
    expect(codeOf(() => shared.withMut((c) => c.value.release()))).toBe("E0507");
    shared.drop();
    expect(client.calls).toEqual([["release"]]);
  });
});

describe("what a resource lends and borrows", () => {
  test("a lent result ends with the view that it came from", async () => {
    const [owner] = lease({ lends: ["prepare", "open"] });
    const statements = [owner.value.prepare(), await owner.value.open()];
    const brief = owner.with((client) => client.value.prepare());
    expect([statements[1].run(), codeOf(() => brief.run())]).toEqual([7, "E0597"]);
    const call = statements[0].all();
    expect(codeOf(() => owner.drop())).toBe("E0505");
    await call;
    owner.drop();
    expect(statements.map((statement) => codeOf(() => statement.run()))).toEqual([
      "E0382",
      "E0382",
    ]);
  });

  test("`borrowsFrom` holds its source until the drop", () => {
    const [file] = lease({ name: "file" });
    const [stream] = lease({ name: "stream", borrowsFrom: file });
    expect(() => file.drop()).toThrow(/E0505.*`stream` borrows from it/);
    const moved = stream.move();
    expect(codeOf(() => file[Symbol.dispose]())).toBe("E0597");
    expect(() => moved.value.id).toThrow("`file` does not live long enough");
    moved.drop();
  });

  test("a guard is taken over, and released once the resource has ended", async () => {
    const [client] = lease();
    let tx;
    {
      using guard = client.borrowMut();
      tx = resource(new Client(), {
        dropAsync: "rollback",
        consumes: ["commit"],
        borrowsFrom: guard,
      });
    }
    const commit = tx.value.commit();
    expect(client.borrows.mutable).toBe(true);
    await commit;
    expect(client.borrows.mutable).toBe(false);
  });

  test("a value can hold a resource and, after it, what that borrows from", () => {
    const [db, client] = lease();
    Vec.of([lease({ borrowsFrom: db })[0], db]).drop();
    expect(client.calls).toEqual([["release"]]);
  });
});

test.each([
  [undefined, /no destructor.*"release" or "rollback"/],
  [{ drop: "close" }, /`options.drop` names `close`/],
  [{ drop: 1 }, /`options.drop`/],
  [{ dropAsync: "calls" }, /`options.dropAsync` names `calls`/],
  [{ drop: "release", lends: "prepare" }, /`options.lends`/],
  [{ drop: "release", consumes: ["comit"] }, /`options.consumes` names `comit`/],
  [{ drop: "release", detached: [1] }, /`options.detached`/],
  [{ drop: "release", borrowsFrom: {} }, /`options.borrowsFrom`/],
  [{ drop: "release", copy: true }, /`options.copy`/],
])("bad options are named, and the value is neither owned nor dropped: %j", (options, message) => {
  const client = new Client();
  expect(() => resource(client, options)).toThrow(TypeError);
  expect(() => resource(client, options)).toThrow(message);
  expect([client.calls, resource(client, { drop: "release" }).state]).toEqual([[], "owned"]);
});
