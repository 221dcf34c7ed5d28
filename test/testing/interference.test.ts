// What a program does under a watch has the result that it has without one.
import { assertNoLeaks, track, watch, watchBuiltins } from "ownership-ts/testing";
import { AsyncResource } from "node:async_hooks";
import { EventEmitter } from "node:events";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { reportsOf } from "../support.js";
import { ignore, leaksOf, namesOf, stderr } from "./support.js";

const here = import.meta.filename;

describe("no hook throws", () => {
  const TYPES = `Timeout TickObject TCPWRAP TLSWRAP PIPEWRAP TCPSERVERWRAP PIPESERVERWRAP UDPWRAP
    PROCESSWRAP FSEVENTWRAP STATWATCHER FSREQCALLBACK QueuedRequest`.split(/\s+/);

  test.each(TYPES)("for a resource of the program's that calls itself %s", async (type) => {
    const written = stderr();
    const kept = [];
    expect(await namesOf(() => kept.push(new AsyncResource(type)))).toEqual([]);
    expect(written()).toBe("");
  });

  test("for a listener that is an object, or a target that is no emitter", async () => {
    const written = stderr();
    const [target, mixin] = [new EventTarget(), { ...EventEmitter.prototype }];
    const names = await namesOf(() => {
      for (let at = 0; at < 3; at++) target.addEventListener("a", { handleEvent() {} });
      EventEmitter.prototype.on.call(mixin, "a", ignore);
    });
    expect([names, written(), target]).toEqual([["listeners"], "", target]);
  });

  test("for an object that refuses every question, and the failure is said", async () => {
    const written = stderr();
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    let calls = 0;
    const source = { now: () => (calls++, proxy), later: (callback) => callback(null, proxy) };
    using _now = watch(source, "now", { drop: "close" });
    using _later = watch(source, "later", { drop: "close" });
    assertNoLeaks(() => {
      expect([source.now() === proxy, source.later((_, given) => given === proxy)]).toEqual([
        true,
        true,
      ]);
    });
    expect([calls, written()]).toEqual([
      1,
      expect.stringMatching(/^ownership-ts cannot see .*`now\(\)`/),
    ]);
  });
});

describe("what a mock gives is no leak", () => {
  test.each([
    ["a bare stub", () => ({ ok: true, body: new ReadableStream() })],
    ["a response that was constructed", () => new Response("text")],
    ["nothing", () => undefined],
  ])("`fetch` gives %s", async (_, reply) => {
    vi.stubGlobal("fetch", async () => reply());
    onTestFinished(() => vi.unstubAllGlobals());
    expect(await namesOf(async () => [await fetch("http://a"), void fetch("http://a")])).toEqual(
      [],
    );
    using _watch = watchBuiltins();
    expect(track(() => void fetch("http://a")).leaks).toEqual([]);
  });

  test("`fs` gives a file or a directory", async () => {
    onTestFinished(() => vi.restoreAllMocks());
    for (const key of ["open", "opendir"])
      vi.spyOn(fs.promises, key).mockResolvedValue({ close: ignore });
    expect(
      await namesOf(() => Promise.all([fs.promises.open("a"), fs.promises.opendir("a")])),
    ).toEqual([]);
  });

  test("but what a spy passes on is", async () => {
    const spy = vi.spyOn(fs.promises, "open");
    expect(await namesOf(() => fs.promises.open(here))).toEqual(["FileHandle"]);
    await (await spy.mock.results[0].value).close();
    spy.mockRestore();
  });
});

describe("a rejection that nothing handles stays unhandled", () => {
  test.each([
    ["its `constructor` is read", (promise) => promise.constructor.name],
    ["its `then` is read too", (promise) => [typeof promise.then, promise.constructor]],
    ["it goes through `Promise.resolve`", (promise) => Promise.resolve(promise)],
  ])("if %s", async (_, look) => {
    const unhandled = reportsOf("unhandledRejection");
    const source = { get: () => Promise.reject("refused") };
    using _watch = watch(source, "get", { drop: "close" });
    await assertNoLeaks(async () => void look(source.get()));
    await sleep(1);
    expect(unhandled).toEqual(["refused"]);
  });

  test("and a promise that has been looked at is still followed", async () => {
    const source = { get: async () => ({ close() {} }) };
    using _watch = watch(source, "get", { drop: "close" });
    const use = (end) => async () => {
      const promise = source.get();
      expect(promise.constructor).toBe(Promise);
      end(await promise);
    };
    expect((await track(use((it) => it.close()))).leaks).toEqual([]);
    expect((await track(use(ignore))).leaks).toHaveLength(1);
  });
});

test.each([
  ["gives the calls", { prepareStackTrace: (_, calls) => calls }],
  ["gives other text", { prepareStackTrace: () => "a stack" }],
  ["throws", { prepareStackTrace: () => JSON.parse("{") }],
  ["is off", { stackTraceLimit: 0 }],
])("a leak is found where the program's stack format %s", async (_, settings) => {
  const { prepareStackTrace, stackTraceLimit } = Error;
  let timer;
  Object.assign(Error, settings);
  const leaks = await leaksOf(() => (timer = setInterval(ignore, 5000))).finally(() =>
    Object.assign(Error, { prepareStackTrace, stackTraceLimit }),
  );
  clearInterval(timer);
  expect(leaks).toMatchObject([{ name: "interval", openedAt: expect.stringContaining(here) }]);
});
