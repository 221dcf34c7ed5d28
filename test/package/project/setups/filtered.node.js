import { createServer } from "node:net";
import { after, test } from "node:test";
import { watchBuiltins } from "ownership-ts/testing";

watchBuiltins({ kinds: "all" });
const server = createServer().listen(0, "127.0.0.1");
after(() => new Promise((resolve) => setTimeout(() => server.close(resolve), 200)));

test("is skipped", { skip: true }, () => {});
test("is filtered out", () => {});
