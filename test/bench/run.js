// `npm run bench [-- word]`: the built package beside its peers, as Markdown tables.
import assert from "node:assert/strict";
import { cpus } from "node:os";
import { against, duration, heading, ratio, retained, row, times } from "./measure.js";

// The peers and the library read these as they load.
process.env.NODE_ENV = "production";
delete process.env.OWNERSHIP_TRACE;
const { configure } = await import("ownership-ts");
const { exercise, JOBS, kept, overheads, SEARCHES } = await import("./jobs.js");

const [filter = ""] = process.argv.slice(2);
const wanted = (section, name) => `${section} ${name}`.includes(filter);

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
exercise();

heading("job", "peer", "ours", "theirs", "ratio", "target");
for (const { name, peer, target, per = 1, make } of JOBS.filter(({ name }) =>
  wanted("peers", name),
)) {
  const pair = make(1);
  assert.equal(pair[0](), pair[1](), `${name}: both sides must do the same work`);
  const [ours, theirs] = await times(...pair);
  row(
    name,
    peer,
    duration(ours / per),
    duration(theirs / per),
    ratio(ours, theirs),
    against(ours, theirs, target),
  );
}

/** What a job's input and result hold. Below this floor the heap's own noise would be the figure. */
const memory = async (make, scale) => {
  kept.ours = undefined;
  const bytes = await retained(() => {
    const [job] = make(scale);
    job();
    return job;
  });
  return bytes < 50_000 ? undefined : bytes;
};

heading("job at ten times the input", "time", "memory");
for (const { name, make } of [...JOBS, ...SEARCHES].filter(({ name }) => wanted("growth", name))) {
  const [small, large] = await times(make(1)[0], make(10)[0]);
  const [less, more] = [await memory(make, 1), await memory(make, 10)];
  row(name, ratio(large, small), more ? ratio(more, less ?? 50_000) : "flat");
}

heading("cost", "against", "each", "ratio");
for (const [name, base, ...pair] of overheads(configure).filter(([name]) =>
  wanted("costs", name),
)) {
  const [cost, plain] = await times(...pair);
  row(name, base, duration(cost / 1000), ratio(cost, plain));
}
