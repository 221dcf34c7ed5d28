// Correct programs on popular packages. Each gives the function to repeat, and tells `after` how to clean up.
const { once } = require("node:events");
const http = require("node:http");
const { Writable } = require("node:stream");

let id = 0;
const user = () => ({ id: ++id, name: `user ${id}`, tags: ["a", "b"] });
const answer = (_, reply) =>
  reply.setHeader("content-type", "application/json").end(JSON.stringify(user()));

async function serve(handle, after) {
  const server = http.createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => [server.close(), server.closeAllConnections()]);
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

const fetching = (url) => async () => (await fetch(`${url}/users/${++id}?q=${id}`)).json();

function expressApp() {
  const express = require("express");
  return express()
    .use(express.json())
    .all("/users/:id", ({ params }, reply) => reply.json(params));
}

module.exports = {
  express: async (after) => fetching((await serve(expressApp(), after)).url),
  async fastify(after) {
    const app = require("fastify")().get("/users/:id", async ({ params }) => params);
    after(() => app.close());
    return fetching(await app.listen({ host: "127.0.0.1", port: 0 }));
  },
  async koa(after) {
    const app = new (require("koa"))().use((context) => (context.body = context.query));
    return fetching((await serve(app.callback(), after)).url);
  },
  supertest() {
    const app = expressApp();
    return () => require("supertest")(app).post(`/users/${++id}`).send(user()).expect(200);
  },
  async axios(after) {
    const client = require("axios").create({
      baseURL: (await serve(answer, after)).url,
      proxy: false,
      timeout: 60_000,
    });
    return () => client.post("/users", user());
  },
  async undici(after) {
    const pool = new (require("undici").Pool)((await serve(answer, after)).url);
    after(() => pool.destroy());
    return async () => (await pool.request({ method: "GET", path: `/users/${++id}` })).body.json();
  },
  async ws(after) {
    const { WebSocket, WebSocketServer } = require("ws");
    const { server, url } = await serve(answer, after);
    new WebSocketServer({ server }).on("connection", (peer) =>
      peer.on("message", (data) => peer.send(data)),
    );
    const socket = new WebSocket(url.replace("http", "ws"));
    after(() => socket.terminate());
    await once(socket, "open");
    return () => (socket.send(JSON.stringify(user())), once(socket, "message"));
  },
  pg(after) {
    const pool = new (require("pg").Pool)();
    after(() => pool.end());
    return () => pool.query("SELECT $1::int AS id", [++id]);
  },
  "generic-pool"(after) {
    const pool = require("generic-pool").createPool(
      { create: async () => user(), destroy: async () => {} },
      { max: 4, acquireTimeoutMillis: 60_000 },
    );
    after(() => pool.drain().then(() => pool.clear()));
    return () => Promise.all([1, 2, 3].map(() => pool.use(async ({ name }) => name)));
  },
  zod() {
    const { z } = require("zod");
    const schema = z.object({ id: z.number(), name: z.string().min(1), tags: z.array(z.string()) });
    return () => [schema.parse(user()), schema.safeParse({ id }).error.message];
  },
  ajv() {
    const validate = new (require("ajv"))().compile({ type: "object", required: ["id"] });
    return () => [validate(user()), validate({})];
  },
  react() {
    const { createElement: element, useId } = require("react");
    const { renderToString } = require("react-dom/server");
    const Card = ({ name, tags }) =>
      element(
        "ul",
        { id: useId(), title: name },
        tags.map((key) => element("li", { key }, key)),
      );
    return () => renderToString(element(Card, user()));
  },
  vue() {
    const { createSSRApp, h, ref } = require("vue");
    const { renderToString } = require("vue/server-renderer");
    const setup =
      (name = ref(user().name)) =>
      () =>
        h("p", name.value);
    return () => renderToString(createSSRApp({ setup: () => setup() }));
  },
  graphql() {
    const { buildSchema, graphql } = require("graphql");
    const schema = buildSchema("type User { name: String } type Query { user(id: Int): User }");
    return () => graphql({ schema, source: `{ user(id: ${id}) { name } }`, rootValue: { user } });
  },
  handlebars: () => () =>
    require("handlebars").compile("{{name}}: {{#each tags}}{{this}}{{/each}}")(user()),
  jsonwebtoken() {
    const { sign, verify } = require("jsonwebtoken");
    return () => verify(sign(user(), "secret", { expiresIn: 60 }), "secret");
  },
  pino() {
    const log = require("pino")(new Writable({ write: (_chunk, _encoding, done) => done() }));
    return () => (log.child({ request: ++id }).info(user(), "served"), new Promise(setImmediate));
  },
  "lru-cache"() {
    const cache = new (require("lru-cache").LRUCache)({ max: 5000 });
    return () => cache.set(`key ${id}`, user());
  },
  rxjs() {
    const { debounceTime, map, Subject } = require("rxjs");
    const users = new Subject();
    return () => {
      const subscription = users
        .pipe(
          map(({ name }) => name),
          debounceTime(1000),
        )
        .subscribe();
      users.next(user());
      subscription.unsubscribe();
    };
  },
  immer() {
    let state = { latest: [] };
    const add = ({ latest }) => void (latest.push(user()) > 20 && latest.shift());
    return () => (state = require("immer").produce(state, add));
  },
};
