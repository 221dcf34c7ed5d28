import { do_not_optimize as consume, measure } from "mitata";

const ROUNDS = Number(process.env.ROUNDS ?? 75);

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** A promise is given back, so that it is awaited. */
const consumed = (result) => (result instanceof Promise ? result : consume(result));

/**
 * The median time of a call of each function, in nanoseconds. They take short turns, so that a slow
 * spell of the machine hits them alike, and each result is consumed.
 */
export async function times(functions, rounds = ROUNDS) {
  const turn = (fn, min_cpu_time) =>
    measure(() => consumed(fn()), { min_cpu_time, min_samples: 3, batch_threshold: 0, gc: false });
  globalThis.gc();
  for (const fn of functions) await turn(fn, 200e6);
  const samples = functions.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, fn] of functions.entries()) samples[index].push((await turn(fn, 10e6)).p50);
  }
  return samples.map(median);
}

/** The bytes that stay allocated while the result of `fn` is kept. */
export async function retained(fn) {
  const live = async () => {
    // Array buffers are freed on another thread, after the collection.
    for (let pass = 0; pass < 3; pass++) {
      globalThis.gc();
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = await live();
  const result = await fn();
  const after = await live();
  consume(result);
  return Math.max(after - before, 0);
}

export function duration(nanoseconds) {
  const [unit, size] =
    nanoseconds < 1e3 ? ["ns", 1] : nanoseconds < 1e6 ? ["µs", 1e3] : ["ms", 1e6];
  return `${Number((nanoseconds / size).toPrecision(3))} ${unit}`;
}

export const ratio = (a, b) => (a / b).toFixed(a / b < 20 ? 2 : 0);

export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function heading(...titles) {
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
}
