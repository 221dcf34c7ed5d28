// Public leak reports, each as the program that shows it. `versions` are the last with the bug and the
// first without. A replay gives what it has to keep alive, as a real program would.
const { AsyncLocalStorage } = require("node:async_hooks");
const { EventEmitter, once } = require("node:events");
const { mkdtempSync, rmSync } = require("node:fs");
const http = require("node:http");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const v8 = require("node:v8");

const ignore = () => {};
const { signal } = new AbortController();
const thrice = async (fn) => {
  for (let round = 0; round < 3; round++) await fn();
};

async function inFolder(fn) {
  const folder = mkdtempSync(join(tmpdir(), "replay-"));
  await fn(folder);
  rmSync(folder, { recursive: true });
}

/** Runs `fn` beside a server, which then stops listening but leaves its connections to their clients. */
async function serving(handle, fn) {
  const server = http.createServer(handle).on("connection", (socket) => socket.unref());
  await once(server.listen(0, "127.0.0.1"), "listening");
  await fn(`http://127.0.0.1:${server.address().port}/`, server);
  server.close();
}

exports.RESOURCES = [
  {
    name: "write-file-atomic",
    versions: ["3.0.0", "3.0.1"],
    leak: "file descriptor",
    run: (write) => inFolder((folder) => write(join(folder, "file"), "text")),
  },
  {
    name: "follow-redirects",
    versions: ["1.14.4", "1.14.5"],
    leak: "timeout",
    run: (library) =>
      serving(ignore, async (url, server) => {
        const request = library.http.get(url).on("error", ignore).setTimeout(3000, ignore);
        await once(server, "request");
        request.abort();
      }),
  },
  {
    name: "follow-redirects",
    versions: ["1.15.2", "1.15.3"],
    leak: "Socket",
    run: (library) =>
      serving(
        (request) => request.socket.setTimeout(3000),
        async (url, server) => {
          const request = library.http.get(url).on("error", ignore);
          await once(server, "request");
          request.destroy();
        },
      ),
  },
  {
    name: "p-queue",
    versions: ["9.0.0", "9.0.1"],
    leak: "listeners",
    run({ default: Queue }) {
      const queue = new Queue();
      return thrice(() => queue.add(ignore, { signal }));
    },
  },
  {
    name: "async-mutex",
    versions: ["0.3.0", "0.3.1"],
    leak: "timeout",
    run: ({ Mutex, withTimeout }) => withTimeout(new Mutex(), 3000).runExclusive(ignore),
  },
  {
    name: "p-map",
    versions: ["7.0.2", "7.0.3"],
    leak: "listeners",
    run: ({ default: map }) => thrice(() => map([1], ignore, { signal })),
  },
];

const held = [];

exports.MEMORY = [
  {
    name: "yocto-queue",
    versions: ["1.2.1", "1.2.2"],
    chain: /#tail/,
    run({ default: Queue }) {
      const queue = new Queue();
      held.push(queue);
      queue.enqueue({ job: 1 });
      return queue.dequeue();
    },
  },
  {
    name: "p-timeout",
    versions: ["6.1.2", "6.1.3"],
    chain: /signal → listeners of "abort"/,
    isWatched: true,
    run: ({ default: timeout }) =>
      timeout(Promise.resolve({ rows: [] }), { milliseconds: 1000, signal }),
  },
  {
    name: "axios",
    versions: ["0.21.4", "0.22.0"],
    chain: /token\.promise → .*closure onCanceled/,
    async run(axios) {
      const source = axios.CancelToken.source();
      held.push(source);
      let request;
      await serving(
        (_, reply) => reply.end(),
        async (url) => {
          const options = { cancelToken: source.token, proxy: false, httpAgent: new http.Agent() };
          ({ request } = await axios.get(url, options));
        },
      );
      return request;
    },
  },
];

/** Each `start` gives the function whose calls leak. */
exports.GROWTH = [
  {
    name: "rpc-websockets",
    versions: ["7.4.15", "7.4.16"],
    holder: /client\.queue$/,
    async start({ Client, Server }) {
      const server = new Server({ host: "127.0.0.1", port: 0 });
      await once(server.wss, "listening");
      server.register("echo", (given) => given);
      const client = new Client(`ws://127.0.0.1:${server.wss.address().port}`);
      await new Promise((resolve) => client.on("open", resolve));
      return () => client.call("echo", { n: 1 });
    },
  },
  {
    name: "postal",
    versions: ["0.8.9", "0.8.11"],
    holder: /subscriptions/,
    start(load) {
      const channel = load().channel("orders");
      return () => {
        const subscription = channel.subscribe("placed", () => subscription.unsubscribe());
        channel.publish("placed", {});
      };
    },
  },
  {
    name: "zx",
    versions: ["8.1.5", "8.1.7"],
    holder: /signal → listeners of "abort"$/,
    isWatched: true,
    start: (zx) => () => zx.$({ signal })`true`,
  },
  {
    name: "component-emitter",
    versions: ["1.2.1", "1.3.0"],
    holder: /emitter\._callbacks$/,
    start(Emitter) {
      const emitter = new Emitter();
      let id = 0;
      return () => emitter.once(`reply ${++id}`, ignore).emit(`reply ${id}`);
    },
  },
  {
    name: "memory-cache",
    versions: ["0.1.4", "0.1.5"],
    holder: /cache$/,
    start(cache) {
      let id = 0;
      return () => new Promise((expired) => cache.put(`key ${++id}`, "value", 1, expired));
    },
  },
  {
    name: "http-timer",
    versions: ["1.0.2", "1.1.0"],
    holder: /listeners of "(lookup|connect)"$/,
    isWatched: true,
    async start(timer) {
      const server = http.createServer((_, reply) => reply.end());
      await once(server.listen(0, "127.0.0.1"), "listening");
      const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
      return async () => {
        const request = http.get({ agent, host: "127.0.0.1", port: server.address().port });
        timer(request);
        await (await once(request, "response"))[0].toArray();
      };
    },
  },
  {
    name: "open-rpc",
    versions: ["1.7.0", "1.7.1"],
    holder: /pendingRequest$/,
    start({ Client, EventEmitterTransport, RequestManager }) {
      const transport = new EventEmitterTransport(new EventEmitter(), "out", "in");
      const client = new Client(new RequestManager([transport]));
      return () => client.notify({ method: "ping", params: [] });
    },
  },
];

/** No tool finds these. `start` is given a function that loads the package, and `count` says how many of the things that leak there are. */
exports.MISSED = [
  {
    name: "sentry",
    versions: ["7.64.0", "7.65.0"],
    count: () => v8.queryObjects(AsyncLocalStorage, { format: "count" }),
    start: (load) => () => {
      const sentry = load();
      sentry.init({ defaultIntegrations: false, autoSessionTracking: false });
      sentry.runWithAsyncContext(ignore);
    },
  },
  {
    name: "scheduler",
    versions: ["0.20.2", "0.21.0"],
    count: () => process.getActiveResourcesInfo().filter((type) => type === "MessagePort").length,
    // It opens a port as it loads, if there is a `window`.
    start: (load) => () => {
      globalThis.window ??= {
        ...globalThis,
        requestAnimationFrame() {},
        cancelAnimationFrame() {},
      };
      const scheduler = load();
      return new Promise((done) => scheduler.unstable_scheduleCallback(3, () => void done()));
    },
  },
];
