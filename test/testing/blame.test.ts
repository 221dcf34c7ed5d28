// Who is named for a leak, what they are told to do, and what is nobody's fault.
import { assertNoLeaks, ignoreLeaks, track, watchBuiltins } from "ownership-ts/testing";
import { createSocket } from "node:dgram";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { PassThrough } from "node:stream";
import timers, { setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import { runInThisContext } from "node:vm";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { rejection } from "../support.js";
import { host, ignore, inPackage, leaksOf, listening, namesOf } from "./support.js";

const here = import.meta.filename;
const source = fs.readFileSync(here, "utf8").split("\n");
const at = (mark) =>
  expect.stringContaining(
    `${here}:${source.findIndex((line) => line.endsWith(`// ${mark}`)) + 1}:`,
  );

function answer({ url }, reply) {
  if (url === "/never") return;
  if (url === "/last") reply.setHeader("connection", "close");
  reply.statusCode = +url.slice(1) || 200;
  reply.end("hello");
}

// A key that both sides know takes the place of a certificate.
const psk = Buffer.alloc(16);
const TLS = { ciphers: "PSK+HIGH", maxVersion: "TLSv1.2" };
const CLIENT = { ...TLS, pskCallback: () => ({ psk, identity: "a" }), checkServerIdentity: ignore };
const plain = await listening(http.createServer(answer));
const secure = await listening(https.createServer({ ...TLS, pskCallback: () => psk }, answer));
afterAll(() => [plain, secure].forEach((server) => [server.closeAllConnections(), server.close()]));
const { port } = plain.address();
const url = `http://${host}:${port}`;

async function reportOf(fn) {
  using _ = watchBuiltins({ kinds: "all" });
  return (await rejection(assertNoLeaks(async () => void (await fn())))).message;
}

describe.each([
  ["http", http, plain],
  ["https", https, secure],
])("a request over %s that hangs is blamed on its own line", (_, module, server) => {
  const agentWith = (options) => {
    const agent = new module.Agent({ keepAlive: true, ...CLIENT, ...options });
    onTestFinished(() => agent.destroy());
    return (path) => ({ agent, host, port: server.address().port, path });
  };
  const read = async (request) => (await once(request, "response"))[0].toArray();

  test("on a socket that is used again", async () => {
    const to = agentWith();
    const leaks = await leaksOf(async () => {
      await read(module.get(to("/")));
      await sleep(5);
      module.get(to("/never")).on("error", ignore); // second
    });
    expect(leaks).toMatchObject([{ name: "Socket", createdAt: at("second") }]);
  });

  test.each(["/", "/last"])("after it has waited for the socket of %s", async (first) => {
    const to = agentWith({ maxSockets: 1 });
    const leaks = await leaksOf(async () => {
      const earlier = read(module.get(to(first)));
      const waiting = module.get(to("/never")).on("error", ignore); // queued
      await Promise.all([earlier, once(waiting, "socket")]);
    });
    expect(leaks).toMatchObject([{ name: "Socket", createdAt: at("queued") }]);
  });
});

test.each([
  ["a TLS socket that is connected by hand", () => new tls.TLSSocket().connect(port, host)],
  ["a socket to a name", () => net.connect(port, "localhost")],
])("%s is a leak", async (_, connect) => {
  let socket;
  const leaks = await leaksOf(() => (socket = connect().on("error", ignore)));
  socket.destroy();
  expect(leaks).toMatchObject([{ name: "Socket", openedAt: expect.stringContaining(here) }]);
});

test.each([
  ["a UDP socket that is not bound", () => createSocket("udp4")],
  ["a socket that never connects", () => [new net.Socket(), new tls.TLSSocket()]],
  ...[false, true].map((allowHalfOpen) => [
    `a socket whose peer has closed it, with allowHalfOpen ${allowHalfOpen}`,
    async () => {
      const server = await listening(net.createServer((socket) => socket.end("unread")));
      onTestFinished(() => socket.destroy());
      const socket = net.connect({ port: server.address().port, host, allowHalfOpen });
      await once(server, "connection");
      server.close();
    },
  ]),
  ...[204, 205, 304].map((status) => [`the body of a ${status}`, () => fetch(`${url}/${status}`)]),
  ["the body of a HEAD", () => fetch(url, { method: "HEAD" })],
  ["the body of a `data:` URL", () => fetch("data:,text")],
  ["the body of a 204 that nothing awaits", () => (void fetch(`${url}/204`), sleep(50))],
])("%s is no leak", async (_, fn) => {
  const kept = [];
  expect(await namesOf(async () => kept.push(await fn()))).toEqual([]);
});

describe.each([
  ["an emitter", () => new EventEmitter(), "on"],
  ["a stream", () => new PassThrough(), "on"],
  ["a socket", () => new net.Socket(), "once"],
  ["an event target", () => new EventTarget(), "addEventListener"],
])("a pile on %s", (_, make, method) => {
  const kept = [];
  const fresh = () => kept[kept.push(make()) - 1];
  const handler = () => () => {};

  test("is three listeners with the same code from one line", async () => {
    const target = fresh();
    const leaks = await leaksOf(() => {
      for (let count = 0; count < 3; count++) target[method]("data", handler()); // pile
    });
    expect(leaks).toMatchObject([{ name: "listeners", openedAt: at("pile") }]);
  });

  test("is not a loop over different handlers", async () => {
    const target = fresh();
    const handlers = Array.from({ length: 9 }, (_, result) => runInThisContext(`() => ${result}`));
    expect(await namesOf(() => handlers.forEach((fn) => target[method]("data", fn)))).toEqual([]);
  });

  test("is not the same code from two lines, nor what is older than the check", async () => {
    const [target, older] = [fresh(), fresh()];
    const add = () => older[method]("data", handler());
    add();
    const names = await namesOf(() => {
      target[method]("data", handler());
      for (let count = 0; count < 2; count++) target[method]("data", handler());
      for (let count = 0; count < 2; count++) add();
    });
    expect(names).toEqual([]);
  });
});

test.each([
  ["abort that", (signal) => void sleep(5000, 0, { signal }).catch(ignore)],
  ["leave its loop", (signal) => void timers.setInterval(5000, 0, { signal }).next().catch(ignore)],
  ["leave its loop", (signal) => void fs.promises.watch(here, { signal }).next().catch(ignore)],
  ["call close()", (signal) => fs.watch(here, { signal })],
  [
    "call unwatchFile()",
    (signal) => [fs.watchFile(here, ignore), (signal.onabort = () => fs.unwatchFile(here))],
  ],
  ["body.cancel()", (signal) => fetch(url, { signal })],
  ["destroy() the request", (signal) => http.get(`${url}/never`, { signal }).on("error", ignore)],
])("the advice can be followed: %s (%#)", async (advice, open) => {
  const control = new AbortController();
  const message = await reportOf(() => open(control.signal));
  control.abort();
  expect(message.split("\n").slice(0, 2)).toEqual(["1 leak", expect.stringContaining(advice)]);
});

describe("the printed rules", () => {
  const rulesIn = (message) => message.match(/(?<=^if it is known: ).*/gm);
  const client = inPackage("client", "(net, ...to) => net.connect(...to).on('error', () => {})");

  test("name the user's nearest file, and the report the packages on the way", async () => {
    const sdk = inPackage("sdk", "(client, ...rest) => [client(...rest)]");
    let socket;
    const message = await reportOf(() => ([socket] = sdk(client, net, port, host)));
    socket.destroy();
    expect(message).toContain("by way of: sdk → client\n");
    expect(rulesIn(message)).toEqual([
      'ignoreLeaks({ name: "Socket", file: "test/testing/blame.test.ts" });',
    ]);
  });

  test("name the outermost package where none of the user's code is on the way", async () => {
    const sdk = inPackage(
      "sdk",
      "(client, ...rest) => Promise.resolve().then(() => [client(...rest)])",
    );
    let opened;
    const message = await reportOf(() => void (opened = sdk(client, net, port, host)));
    (await opened)[0].destroy();
    expect(rulesIn(message)).toEqual(['ignoreLeaks({ name: "Socket", package: "sdk" });']);
  });

  test("name the line that has started a package's poll, however long ago", async () => {
    const start = inPackage(
      "poller",
      "(it) => { (function poll() { it.timer = setTimeout(poll, 1); })(); }",
    );
    const state = {};
    const leaks = await leaksOf(() => (start(state), sleep(30))); // poll
    clearTimeout(state.timer);
    expect(leaks).toMatchObject([{ name: "timeout", createdAt: at("poll") }]);
  });

  test("cover a long report in one round", async () => {
    const openers = Array.from({ length: 25 }, (_, file) =>
      runInThisContext("() => setInterval(() => {}, 5000)", { filename: `/app/src/${file}.js` }),
    );
    const leak = async () => {
      const open = openers.map((opener) => opener());
      onTestFinished(() => open.forEach(clearInterval));
    };
    const rules = rulesIn(await reportOf(leak)).map((rule) =>
      new Function("ignoreLeaks", `return ${rule}`)(ignoreLeaks),
    );
    onTestFinished(() => rules.forEach((rule) => rule[Symbol.dispose]()));
    expect([rules.length, await namesOf(leak)]).toEqual([25, []]);
  });
});

test.each([
  ["vitest", []],
  ["vite", ["interval"]],
  ["mocha", ["interval"]],
  ["jest-worker", ["interval"]],
])("under Vitest, a timer of %s leaves %o", async (name, wanted) => {
  using _ = watchBuiltins();
  let timer;
  const { leaks } = track(() => (timer = inPackage(name, "() => setInterval(() => {}, 5000)")()));
  clearInterval(timer);
  expect(leaks.map((leak) => leak.name)).toEqual(wanted);
});
