import { own, resource } from "ownership-ts";
import { track } from "ownership-ts/testing";
import { EventEmitter, once } from "node:events";
import { createServer, get } from "node:http";
import { createInterface } from "node:readline";
import { addAbortSignal, compose, finished, PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { createGzip } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { codeOf, rejection, reportsOf } from "../support.js";

const mine = new Error("mine");
const sink = (options) => new Writable({ write: (_, __, done) => setImmediate(done), ...options });
const failing = () =>
  new Readable({
    read() {
      this.destroy(mine);
    },
  });
const endless = () =>
  new Readable({
    read() {
      setImmediate(() => this.push("x"));
    },
  });

const OWNERS = {
  "a named destructor": (stream) => resource(stream, { drop: "destroy" }),
  "`end` as its destructor": (stream) =>
    resource(stream, { drop: "end" in stream ? "end" : "destroy" }),
  "a deep view": (stream) => own(stream, { drop: (bare) => bare.destroy() }),
};

/** Each gives what the program gives without the library. */
const PROGRAMS = {
  async "a pipeline into it"(manage) {
    using out = manage(sink());
    await pipeline(Readable.from(["a", "b"]), out.value);
    return out.value.writableFinished;
  },
  async "a pipeline through three"(manage) {
    using from = manage(Readable.from(["a"]));
    using through = manage(createGzip());
    using to = manage(sink());
    await pipeline(from.value, through.value, to.value);
  },
  async "a source that fails"(manage) {
    using out = manage(sink());
    await pipeline(failing(), out.value);
  },
  async "a sink that fails"(manage) {
    using from = manage(endless());
    await pipeline(from.value, sink({ write: (_, __, done) => done(mine) }));
  },
  async "a generator as the source"(manage) {
    using out = manage(sink({ highWaterMark: 1 }));
    await pipeline(async function* () {
      yield "a";
      throw mine;
    }, out.value);
  },
  async "an abort, under a guard"(manage) {
    using out = manage(sink());
    const signal = AbortSignal.timeout(2);
    return (await rejection(out.withMut((o) => pipeline(endless(), o.value, { signal })))).name;
  },
  async "a scope that ends in mid-pipe"(manage) {
    const from = endless().on("error", () => {});
    {
      using out = manage(sink().on("error", () => {}));
      from.pipe(out.value);
      await setTimeout(2);
      globalThis.setTimeout(() => from.destroy(), 5);
      process.nextTick(() => from.push("late"));
    }
  },
  async "`finished` and a signal that outlast it"(manage) {
    const controller = new AbortController();
    const ended = await new Promise((resolve) => {
      using stream = manage(new PassThrough().resume());
      finished(addAbortSignal(controller.signal, stream.value), () => resolve(true));
    });
    controller.abort();
    return ended;
  },
  async "`compose`"(manage) {
    using through = manage(new PassThrough());
    return String(await compose(Readable.from(["a"]), through.value, new PassThrough()).toArray());
  },
  async "leaving a loop over its lines, under a guard"(manage) {
    using input = manage(new PassThrough());
    input.value.write("a\nb\n");
    return await input.withMut(async ({ value }) => {
      for await (const line of createInterface({ input: value })) return line;
    });
  },
  async "an HTTP response"(manage) {
    const server = createServer(async (_, response) => {
      using reply = manage(response);
      await pipeline(Readable.from(["a"]), reply.value);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const [response] = await once(
      get({ host: "127.0.0.1", port: server.address().port, agent: false }),
      "response",
    );
    using body = manage(response);
    await pipeline(body.value, sink());
    server.close();
  },
};

const unmanaged = (value) => ({
  value,
  withMut: (fn) => fn({ value }),
  [Symbol.dispose]: () => value.destroy(),
});

describe.each(Object.entries(OWNERS))("a stream with %s", (_, manage) => {
  test.each(Object.entries(PROGRAMS))("is as without the library: %s", async (_, program) => {
    const uncaught = [reportsOf("uncaughtException"), reportsOf("unhandledRejection")];
    const outcomes = await Promise.allSettled([program(manage), program(unmanaged)]);
    await setTimeout(20);
    expect([outcomes[0], uncaught.flat()]).toEqual([outcomes[1], []]);
    expect(outcomes[1].reason ?? mine).toBe(mine);
  });

  test("refuses new work once it has ended", () => {
    const owner = manage(new PassThrough());
    const view = owner.value;
    owner.drop();
    const uses = [
      () => view.write("a"),
      () => view.end("a"),
      () => view.read(),
      () => view.pipe(sink()),
      () => endless().pipe(view),
      () => view.push,
    ];
    expect(uses.map(codeOf)).toEqual(uses.map(() => "E0382"));
  });
});

test("the destructor of a piped stream passes through, runs once and is no leak", async () => {
  const stream = sink();
  const destroy = vi.spyOn(stream, "destroy");
  let owner;
  const { leaks } = await track(async () => {
    owner = resource(stream, { drop: "destroy" });
    await rejection(pipeline(failing(), owner.value));
  });
  expect([leaks, owner.state]).toEqual([[], "owned"]);
  const calls = destroy.mock.calls.length;
  owner.drop();
  expect(destroy).toHaveBeenCalledTimes(calls);
});

test("the destructor of a stream that was never piped is its drop", () => {
  const owner = resource(sink(), { drop: "destroy" });
  owner.value.destroy();
  expect(owner.state).toBe("dropped");
});

test.each([
  ["own", (emitter) => own(emitter, { mutators: ["off"] })],
  ["resource", (emitter) => resource(emitter, { drop: "removeAllListeners", mutators: ["off"] })],
])("a listener comes off an emitter under %s, whatever the borrow", (_, manage) => {
  const emitter = new EventEmitter();
  const listener = () => {};
  for (const name of "abc") emitter.on(name, listener);
  const owner = manage(emitter);
  const [view, shared] = [owner.value, owner.ref().value];
  shared.off("a", listener);
  using _guard = owner.borrowMut();
  view.off("b", listener);
  view.removeAllListeners("c");
  expect([emitter.eventNames(), owner.state]).toEqual([[], "owned"]);
});
