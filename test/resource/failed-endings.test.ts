import { resource } from "ownership-ts";
import { track } from "ownership-ts/testing";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { codeOf, rejection, reportsOf, thrown } from "../support.js";

const mine = new Error("mine");

describe.each([
  ["throws", (fn) => fn],
  ["rejects", (fn) => () => setTimeout(2).then(fn)],
])("a call that %s", (_, timed) => {
  function begin({ rollbackFails = false } = {}) {
    const log = [];
    const step = (name, error) =>
      timed(() => {
        log.push(name);
        if (error) throw error;
      });
    const lender = resource({}, { drop: () => void log.push("release") });
    const bare = {
      commit: step("commit", mine),
      rollback: step("rollback", rollbackFails && new Error("too")),
    };
    return {
      log,
      lender,
      tx: resource(bare, { dropAsync: "rollback", consumes: ["commit"], borrowsFrom: lender }),
    };
  }

  const PROGRAMS = {
    awaited: async ({ lender, tx }) => {
      using _lender = lender;
      await using _tx = tx;
      await tx.value.commit();
    },
    "not awaited": async ({ lender, tx }) => {
      using _lender = lender;
      await using _tx = tx;
      return tx.value.commit();
    },
  };

  test.each(
    Object.keys(PROGRAMS).flatMap((name) => [
      [name, false],
      [name, true],
    ]),
  )(
    "and consumes gives its own error, and the destructor runs once (%s, which fails: %s)",
    async (name, rollbackFails) => {
      const unhandled = reportsOf("unhandledRejection");
      const setting = begin({ rollbackFails });
      expect(await rejection(PROGRAMS[name](setting))).toBe(mine);
      expect([setting.log, unhandled]).toEqual([["commit", "rollback", "release"], []]);
    },
  );

  test("and consumes leaves the destructor to the user's `catch`", async () => {
    const { tx, log } = begin();
    {
      await using _ = tx;
      try {
        await tx.value.commit();
      } catch {
        await tx.value.rollback();
      }
    }
    expect(log).toEqual(["commit", "rollback"]);
  });

  test("and is the named destructor has not closed", async () => {
    let tries = 0;
    const close = timed(() => {
      if (!tries++) throw mine;
    });
    let owner;
    const { leaks } = await track(async () => {
      owner = resource({ close, n: 1 }, { name: "db", dropAsync: "close" });
      const view = owner.value;
      expect(await rejection((async () => view.close())())).toBe(mine);
      expect([owner.state, view.n, owner.value === view]).toEqual(["owned", 1, true]);
    });
    expect(leaks.map(({ name }) => name)).toEqual(["db"]);
    await owner.value.close();
    expect([owner.state, tries]).toEqual(["dropped", 2]);
  });
});

test("a failed commit that nothing handles is reported, though its scope waits for it", async () => {
  const unhandled = reportsOf("unhandledRejection");
  {
    await using tx = resource(
      { commit: () => Promise.reject(mine), rollback() {} },
      { dropAsync: "rollback", consumes: ["commit"] },
    );
    tx.value.commit();
  }
  await setTimeout(1);
  expect(unhandled).toEqual([mine]);
});

test("the dispose symbols are the drop, also beside a named destructor", async () => {
  for (const symbol of [Symbol.dispose, Symbol.asyncDispose]) {
    const log = [];
    {
      using owner = resource(
        { close: () => log.push("close"), [symbol]: () => void log.push("symbol") },
        { drop: "close" },
      );
      await owner.value[symbol]();
      expect(codeOf(() => owner.value)).toBe("E0382");
    }
    expect(log).toEqual(["symbol"]);
  }
});

test("the error after a consuming call names the call", () => {
  const tx = resource({ commit() {}, rollback() {} }, { drop: "rollback", consumes: ["commit"] });
  tx.value.commit();
  for (const use of [() => tx.value, () => tx.drop()])
    expect(thrown(use).message).toContain("`commit()`");
});
