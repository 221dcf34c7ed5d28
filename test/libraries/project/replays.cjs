// Public leak reports, each as the program that shows it. `versions` are the last with the bug and the
// first without. A replay gives what it has to keep alive, as a real program would.
const { once } = require("node:events");
const { mkdtempSync, rmSync } = require("node:fs");
const http = require("node:http");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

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
