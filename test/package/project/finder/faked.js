// The library is loaded under fake timers, which stay on.
import { mock } from "node:test";
import { install } from "@sinonjs/fake-timers";

const { setInterval, clearInterval } = globalThis;
if (process.argv[2] === "sinon")
  install({ toFake: ["setTimeout", "setImmediate", "setInterval", "nextTick"] });
else mock.timers.enable();
const { assertCollected, track, watchBuiltins } = await import("ownership-ts/testing");

watchBuiltins({ kinds: "all" });
let timer;
const { leaks } = await track(async () => void (timer = setInterval(() => {}, 1000)));
clearInterval(timer);
await assertCollected(() => ({}));
console.log(leaks[0].name);
