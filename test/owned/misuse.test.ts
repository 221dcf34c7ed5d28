// The bugs that people really have.
import { own } from "ownership-ts";
import { expect, test } from "vitest";
import { codeOf } from "../support.js";

const tick = () => new Promise((resolve) => setTimeout(resolve));

function makePool() {
  const client = new (class Client {
    #queries = 0;
    query = async () => [{ id: ++this.#queries }];
  })();
  const idle = [client];
  return { idle, checkOut: () => own(idle.pop(), { drop: (c) => idle.push(c) }) };
}

test("a pooled client cannot be queried after its release, though its rows live on", async () => {
  const pool = makePool();
  const lease = pool.checkOut();
  const db = lease.value;
  const { query } = db;
  const rows = await query();
  lease.drop();
  using next = pool.checkOut();
  expect([codeOf(() => db.query()), codeOf(query), rows]).toEqual(["E0382", "E0382", [{ id: 1 }]]);
  expect(await next.value.query()).toEqual([{ id: 2 }]);
});

test("a client cannot be released twice", () => {
  const pool = makePool();
  const lease = pool.checkOut();
  lease.drop();
  expect([codeOf(() => lease.drop()), pool.idle.length]).toEqual(["E0382", 1]);
});

test("a borrower that was not awaited is caught at the end of the scope, and at its next use", async () => {
  const pool = makePool();
  let task;
  function handler() {
    using lease = pool.checkOut();
    task = lease.with((db) => tick().then(() => db.value.query()));
  }
  expect([codeOf(handler), pool.idle.length]).toEqual(["E0597", 1]);
  await expect(task).rejects.toThrow("E0597");
});

test("two tasks cannot change one value across an await", async () => {
  const account = own({ balance: 100 });
  async function withdraw(amount) {
    using guard = account.borrowMut();
    const { balance } = guard.value;
    await tick();
    guard.value.balance = balance - amount;
  }
  const [first, second] = await Promise.allSettled([withdraw(30), withdraw(50)]);
  expect([first.status, second.reason.code, account.value.balance]).toEqual([
    "fulfilled",
    "E0499",
    70,
  ]);
});
