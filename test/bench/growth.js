// Jobs with no peer, whose work could easily grow with the square of their input.
import { Mutex, own, Rc, resource, RwLock, Str } from "ownership-ts";
import { kept } from "./jobs.js";

/** The worst case of a naive search. Text and needle both grow, so quadratic work shows as 100. */
const SEARCHES = [
  ["find", (size) => `${"a".repeat(size)}b`],
  ["rfind", (size) => `${"a".repeat(size)}b`],
  ["rfind", (size) => `b${"a".repeat(size)}`],
].flatMap(([method, needleOf]) =>
  [2, 100].map((size) => ({
    name: `\`${method}\` of "${needleOf(3).replace("aaa", "a…a")}" (${size + 1} bytes) in "a…a"`,
    make(scale) {
      const [text, needle] = [Str.from("a".repeat(1e5 * scale)), needleOf(size * scale)];
      return [() => text[method](needle)];
    },
  })),
);

const held = (n) => own(n, { drop() {} });

const job = (name, size, run) => ({ name, make: (scale) => [() => run(size * scale)] });

const NEW_FUNCTIONS = {
  "a proxy": () =>
    new Proxy({}, { get: (_, key) => (typeof key === "string" ? () => 1 : undefined) }),
  "a getter": () => ({
    get ping() {
      return () => 1;
    },
    get pong() {
      return () => 2;
    },
  }),
};

class Latest {
  state = { n: 0 };
  refresh() {
    this.state = { n: this.state.n + 1 };
    return this;
  }
}

export const GROWTH = [
  job("fill a `Map` with 500 entries that hold owners, and delete each", 500, (size) => {
    const { value: map } = (kept.ours = own(new Map()));
    for (let i = 0; i < size; i++) map.set(i, { c: held(i) });
    for (let i = 0; i < size; i++) map.delete(i);
  }),
  job("`list.value = { next: list.value }`, 500 times", 500, (size) => {
    const list = (kept.ours = own({ next: held(0) }));
    for (let i = 0; i < size; i++) list.value = { next: list.value };
  }),
  job("build a list of 2,000 nested owners, and walk it", 2000, (size) => {
    let list;
    for (let i = 0; i < size; i++) list = own({ i, next: list });
    kept.ours = list;
    let sum = 0;
    for (; list; list = list.value.next) sum += list.value.i;
    return sum;
  }),
  job("10,000 waiters for a lock, half of them aborted", 10_000, (size) => {
    const [mutex, controller] = [Mutex.new(0), new AbortController()];
    const guard = mutex.tryLock();
    const waits = Array.from({ length: size }, (_, i) =>
      mutex.lock(i % 2 ? { signal: controller.signal } : undefined).then(
        (next) => next.release(),
        () => {},
      ),
    );
    controller.abort();
    guard.release();
    return Promise.all(waits);
  }),
  ...Object.entries(NEW_FUNCTIONS).map(([kind, make]) =>
    job(`2,000 rounds of two methods that ${kind} makes anew for each read`, 2000, (size) => {
      const { value: client } = (kept.ours = resource(make(), { drop() {} }));
      for (let i = 0; i < size; i++) client.ping(client.pong());
    }),
  ),
  job("a class replaces a field 5,000 times under a shared view", 5000, (size) => {
    const { value: latest } = (kept.ours = own(new Latest()).ref());
    let sum = 0;
    for (let i = 0; i < size; i++) sum += latest.refresh().state.n;
    return sum;
  }),
  job("2,000 readers of an `Rc<RwLock>`", 2000, async (size) => {
    const shared = Rc.new(RwLock.new(0));
    const read = () => shared.with((lock) => lock.value.withRead((n) => n.value));
    await Promise.all(Array.from({ length: size }, read));
  }),
  job("2,000 readers under one guard of an `Rc<RwLock>`", 2000, (size) => {
    const { value: lock } = Rc.new(RwLock.new(0)).borrow();
    return Promise.all(Array.from({ length: size }, () => lock.withRead((n) => n.value)));
  }),
  ...SEARCHES,
];
