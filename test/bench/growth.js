// Jobs with no peer, whose work could easily grow with the square of their input.
import { Mutex, own, Str } from "ownership-ts";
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
  ...SEARCHES,
];
