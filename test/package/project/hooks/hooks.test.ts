import { open } from "node:fs/promises";
import { own, Vec } from "ownership-ts";
import { dropSpy } from "ownership-ts/testing";
import { afterEach, expect, onTestFinished, test as base } from "vitest";

// Vitest reads a fixture's first parameter, which has to be a pattern.
/* eslint-disable no-empty-pattern */
const holding =
  (name: string) =>
  async ({}, use) => {
    await Promise.resolve();
    using _owner = own(dropSpy(name));
    await use(name);
  };
const forgetting =
  (name: string) =>
  async ({}, use) =>
    use(own(dropSpy(name)));

const test = base
  .extend({
    perFile: [holding("file"), { scope: "file" }],
    perWorker: [holding("worker"), { scope: "worker" }],
    perTest: holding("test"),
    around: holding("around"),
    badFile: [forgetting("forgotten by a file fixture"), { scope: "file" }],
    badWorker: [forgetting("forgotten by a worker fixture"), { scope: "worker" }],
    badTest: async ({}, use) => use(own(dropSpy())), // fixture
    list: [1, 2],
  })
  .extend("built", { scope: "file" }, ({ perWorker }, { onCleanup }) => {
    const owner = own(dropSpy(perWorker));
    onCleanup(() => owner.drop());
    return owner;
  });

test.aroundEach((run, { around: _ }) => run());

test("passes with fixtures of every scope", ({ perFile, perWorker, perTest, built, list }) => {
  expect([perFile, perWorker, perTest, built.state, list]).toEqual([
    "file",
    "worker",
    "test",
    "owned",
    [1, 2],
  ]);
});

test("passes before a fixture's scope ends", ({ badFile, badWorker }) => {
  expect([badFile.state, badWorker.state]).toEqual(["owned", "owned"]);
});

test("fails on a leak in its own fixture", ({ badTest }) => {
  expect(badTest).toBeOwned();
});

const older = Vec.new();
let late;
afterEach(() => late?.[Symbol.dispose]());

test("passes when a hook drops, or an older owner holds", () => {
  late = own(dropSpy());
  const last = own(dropSpy());
  onTestFinished(() => last.drop());
  older.push(own({ inner: own(dropSpy()) }));
});

let tries = 0;
test("passes on a retry that does not leak", { retry: 1 }, () => {
  const owner = own(dropSpy());
  if (tries++) owner.drop();
});

test.fails("passes when it is meant to fail", () => {
  expect(own(dropSpy())).toBeMoved();
});

test("passes when it skips itself", ({ skip }) => {
  own(dropSpy());
  skip();
});

test("passes on Node's own disposables", async () => {
  const handle = await open("hooks.test.ts");
  await own(handle).dropAsync();
  expect(handle.fd).toBe(-1);
});
