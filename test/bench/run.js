// `npm run bench [-- pattern]`: the built package beside its peers, as Markdown tables.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { duration, heading, median, ratio, retained, row, times } from "./measure.js";

// The peers and the library read these as they load.
process.env.NODE_ENV = "production";
delete process.env.OWNERSHIP_TRACE;
delete process.env.OWNERSHIP_DEBUG;
const { configure } = await import("ownership-ts");
const { exercise, JOBS: HANDLES, kept, overheads } = await import("./jobs.js");
const { EVERYDAY } = await import("./everyday.js");
const { KEEPING } = await import("./keeping.js");
const { GROWTH } = await import("./growth.js");
const { PROGRAMS } = await import("./programs.js");
const JOBS = [...EVERYDAY, ...KEEPING, ...HANDLES];

const [filter = ""] = process.argv.slice(2);
const wanted = (section, name) => new RegExp(filter).test(`${section} ${name}`);

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
const runProgram = (...args) =>
  JSON.parse(
    execFileSync(process.execPath, [
      fileURLToPath(new URL("program.js", import.meta.url)),
      ...args,
    ]),
  );

heading(
  "program",
  "plain",
  "time",
  "peak memory",
  "time ×10",
  "peak memory ×10",
  "time with views",
);
for (const [index, { name }] of PROGRAMS.entries()) {
  if (!wanted("programs", name)) continue;
  const timed = (scale, views, rounds) =>
    runProgram(index, scale, views, rounds, "ours", "plain").times;
  const peaks = (scale) =>
    ratio(...["ours", "plain"].map((side) => runProgram(index, scale, "debug", 1, side).peak));
  const small = timed(1, "debug", 31);
  const large = timed(10, "debug", 7);
  const withViews = timed(1, "always", 7);
  row(
    name,
    duration(small[1]),
    ratio(...small),
    peaks(1),
    ratio(...large),
    peaks(10),
    ratio(...withViews),
  );
}

exercise();

heading("job", "peer", "ours", "theirs", "ratio");
for (const { name, peer, per = 1, make } of JOBS.filter(({ name }) => wanted("peers", name))) {
  const pair = make(1);
  assert.equal(await pair[0](), await pair[1](), `${name}: both sides must do the same work`);
  const [ours, theirs] = await times(pair);
  row(name, peer, duration(ours / per), duration(theirs / per), ratio(ours, theirs));
}

/** What a job's input and result hold. Below the floor, the heap's own noise would be the figure. */
const FLOOR = 50_000;
async function memory(make, scale) {
  // Each job is kept to the end, or freeing one would be counted against the next.
  const [samples, jobs] = [[], []];
  for (let round = 0; round < 5; round++) {
    kept.ours = kept.theirs = undefined;
    const bytes = await retained(async () => {
      const [job] = make(scale);
      await job();
      return jobs.push(job);
    });
    samples.push(bytes);
  }
  return Math.max(median(samples), FLOOR);
}

heading("job at ten times the input", "time", "the peer's time", "memory");
for (const { name, make } of [...JOBS, ...GROWTH].filter(({ name }) => wanted("growth", name))) {
  const [less, more] = [await memory(make, 1), await memory(make, 10)];
  const [small, large] = [make(1), make(10)];
  const [a, b, c, d] = await times(
    small.flatMap((job, side) => [job, large[side]]),
    15,
  );
  row(name, ratio(b, a), c ? ratio(d, c) : "", more > FLOOR ? ratio(more, less) : "flat");
}

heading("cost", "against", "each", "ratio");
for (const [name, base, ...pair] of overheads(configure).filter(([name]) =>
  wanted("costs", name),
)) {
  const [cost, plain] = await times(pair);
  row(name, base, duration(cost / 1000), ratio(cost, plain));
}
