import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { watchBuiltins } from "ownership-ts/testing";

watchBuiltins({ kinds: "all" });
const shared = setInterval(() => {}, 1000);
await test("first", () => {});
await setTimeout(300);
await test("second", () => {
  if (process.env.LEAK) setInterval(() => {}, 1000); // late
});
await setTimeout(200);
clearInterval(shared);
