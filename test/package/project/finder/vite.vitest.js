import { track, watchBuiltins } from "ownership-ts/testing";
import { createServer } from "vite";
import { expect, test } from "vitest";

test("a Vite server that the test starts is a leak", async () => {
  watchBuiltins();
  let server;
  const { leaks } = await track(async () => {
    const options = { host: "127.0.0.1", port: 0, watch: null };
    server = await createServer({ configFile: false, logLevel: "silent", server: options });
    await server.listen();
  });
  await server.close();
  expect(leaks.map(({ name }) => name)).toEqual(["Server"]);
});
