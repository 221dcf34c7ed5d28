// The tests that the manual's set-ups are tried on. A line that leaks ends in the name of its kind.
/* global window, document */
const { EventEmitter, once } = require("node:events");
const { createServer, get } = require("node:http");
const { assertCollected } = require("ownership-ts/testing");

const hasDom = typeof document !== "undefined";
const bus = new EventEmitter();
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const tenTimes = (fn) => Array.from({ length: 10 }, () => fn());

exports.empty = (test) => test("is empty", () => {});

exports.clean = (test) => {
  test("serves a request", async () => {
    const server = createServer((_, reply) => reply.end("hello"));
    await once(server.listen(0, "127.0.0.1"), "listening");
    const request = get({ host: "127.0.0.1", port: server.address().port, agent: false });
    await (await once(request, "response"))[0].toArray();
    console.log("a runner may buffer this with a timer");
    server.close();
  });
  if (!hasDom) return;
  test("keeps no listener that its signal has taken off", () =>
    assertCollected(() => {
      const [control, listener] = [new window.AbortController(), () => {}];
      window.addEventListener("blur", listener, { signal: control.signal });
      control.abort();
      return listener;
    }));
  test("uses a DOM and cleans up", async () => {
    const control = new window.AbortController();
    tenTimes(() => {
      const listener = () => {};
      window.addEventListener("resize", listener);
      window.removeEventListener("resize", listener);
      window.addEventListener("focus", () => {}, { once: true });
      document.addEventListener("click", () => {}, { signal: control.signal });
    });
    window.dispatchEvent(new window.Event("focus"));
    control.abort();
    document.body.innerHTML = "<button></button>";
    tenTimes(() => document.querySelector("button").addEventListener("click", () => {}));
    document.body.innerHTML = "";
    const interval = window.setInterval(() => {}, 1);
    await sleep(20);
    window.clearInterval(interval);
    window.clearTimeout(window.setTimeout(() => {}, 60_000));
    window.postMessage("hello", "*");
    window.requestAnimationFrame(() => {});
    window.AbortSignal.timeout(1);
  });
};

exports.leaky = (test) => {
  const timers = hasDom ? window : globalThis;
  test("leaves timers and listeners", async () => {
    timers.setInterval(() => {}, 2); // interval
    timers.setTimeout(() => {}, 60_000); // timeout
    tenTimes(() => bus.on("tick", () => {})); // listeners
    await sleep(30);
  });
  test("is innocent", () => sleep(30));
  if (!hasDom) return;
  test("leaves listeners in the DOM", () => {
    tenTimes(() => window.addEventListener("resize", () => {})); // listeners in a DOM
    tenTimes(() => document.addEventListener("keydown", () => {}, true)); // listeners in a DOM
    tenTimes(() => document.body.addEventListener("click", { handleEvent() {} })); // listeners in a DOM
  });
};
