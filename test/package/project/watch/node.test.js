import { open } from "node:fs/promises";
import { after, afterEach, before, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { own } from "ownership-ts";
import { allowLeaks } from "ownership-ts/node-test";
import { dropSpy } from "ownership-ts/testing";
import define from "./suite.cjs";

define({
  test,
  exempt: (name, fn) => test(name, () => fn(allowLeaks())),
  slow: (name, fn) => test(name, { timeout: 200 }, fn),
  before,
  after,
  afterEach,
  open: (path) => open(path),
});

describe("concurrent tests", { concurrency: true }, () => {
  for (const ms of [5, 20]) {
    test(`passes beside another, after ${ms} ms`, async (t) => {
      const owner = own(dropSpy());
      t.after(() => owner.drop());
      await t.test("passes inside another", () => setTimeout(ms));
    });
  }
});
