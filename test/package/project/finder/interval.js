// Leaks an interval and a file, and prints the names of what is found.
import fs from "node:fs";
import { Worker } from "node:worker_threads";

const { track, watchBuiltins } = await import("ownership-ts/testing");
watchBuiltins({ kinds: "all" });
let timer, file;
const { leaks } = await track(async () => {
  await new Worker("", { eval: true }).terminate();
  timer = setInterval(() => {}, 1000);
  file = await fs.promises.open(new URL(import.meta.url));
});
clearInterval(timer);
await file.close();
console.log(leaks.map(({ name, createdAt }) => `${name} ${/\w+\.js:\d+/.exec(createdAt)}`).join());
