// Cases in which nothing holds the object, for all four runners. `ROUNDS` says how often each runs.
const { EventEmitter, once } = require("node:events");
const { connect, createServer } = require("node:net");
const { Mutex, own, resource } = require("ownership-ts");
const { assertCollected, assertNoLeaks, watch, watchBuiltins } = require("ownership-ts/testing");

const bus = new EventEmitter();
const lock = Mutex.new(0);
watchBuiltins({ kinds: "all" });

class Session {
  state = own({ session: this });
  draw = () => this;
  async open() {
    bus.on("tick", this.draw);
    this.timer = setInterval(this.draw, 1000);
    await lock.withLock(() => {});
    return this;
  }
  close() {
    bus.off("tick", this.draw);
    clearInterval(this.timer);
    return this;
  }
}

const CASES = {
  "a session": () => assertCollected(async () => (await new Session().open()).close()),
  "a resource": () =>
    assertCollected(async () => {
      const owner = resource(await new Session().open(), { drop: "close" });
      const view = owner.value;
      owner.drop();
      return view;
    }),
  "a socket": () =>
    assertCollected(async () => {
      const server = createServer((socket) => socket.end());
      await once(server.listen(0, "127.0.0.1"), "listening");
      const socket = connect(server.address().port, "127.0.0.1").resume();
      await once(socket, "close");
      server.close();
      return socket;
    }),
  async "a watched class"() {
    const watching = watch(Session, { drop: "close", collected: true });
    await assertNoLeaks(async () => void (await new Session().open()).close());
    watching[Symbol.dispose]();
  },
};

module.exports = function define(test, withFakeTimers) {
  for (let round = 0; round < (process.env.ROUNDS ?? 4); round++) {
    for (const [name, check] of Object.entries(CASES))
      test(`${name} is collected ${round}`, () => (round % 2 ? withFakeTimers(check) : check()));
  }
  test("a listener is named", async () => {
    const { message } = await assertCollected(() =>
      new Session().open().then((session) => (clearInterval(session.timer), session)),
    ).catch((error) => error);
    bus.removeAllListeners();
    // Jest's coverage takes the function's name away.
    if (!/bus → listeners of "tick" → closure \S+ → this/.test(message)) throw new Error(message);
  });
};
