// One suite for all four runners. A test named "fails … word" must name the line that ends in "// word".
const { once } = require("node:events");
const { createServer, get } = require("node:http");
const { setTimeout } = require("node:timers/promises");
const { Mutex, own, resource } = require("ownership-ts");
const { dropSpy, watch, watchBuiltins } = require("ownership-ts/testing");

class Db {
  query() {}
  close() {}
}
watch(Db, { drop: "close", uses: ["query"] });
watchBuiltins();

function connect() {
  const db = new Db();
  db.query();
  return db;
}

module.exports = function define({ test, exempt, slow, before, after, afterEach, open }) {
  let server, shared, late;
  const kept = [];
  before(async () => {
    server = createServer((_, response) => {
      own(dropSpy()); // handler
      response.end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
  });
  afterEach(() => late?.[Symbol.dispose]());
  after(() => void [server.close(), shared.close()]);

  test("fails on a leaked owner", () => {
    own(dropSpy()); // owner
  });
  test("passes when a later hook drops or closes", () => {
    [late, shared] = [own(dropSpy()), connect()];
  });
  exempt("passes when it opts out", () => void [own(dropSpy()), connect()]);
  test("fails on a leak in an older server's handler", async () => {
    const request = get({ host: "127.0.0.1", port: server.address().port, agent: false });
    await (await once(request, "response"))[0].toArray();
  });
  slow("fails on a deadlock", async () => {
    const [a, b] = [Mutex.new(0, { name: "a" }), Mutex.new(0, { name: "b" })];
    const client = resource({ ask: () => new Promise(() => {}) }, { drop() {} });
    await Promise.all([
      a.withLock(() => setTimeout(1).then(() => b.lock())), // deadlock
      b.withLock(() => setTimeout(1).then(() => a.lock())),
      client.value.ask(),
    ]);
  });
  test("passes, and leaves watched objects to the file", async () => {
    connect(); // watched caller
    kept.push(await open(__filename));
    setInterval(() => {}, 1000); // watched interval
  });
};
