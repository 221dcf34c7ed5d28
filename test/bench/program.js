// `program.js <index> <scale> <views> <rounds> <side>…` runs the sides of one program in turns, in a process of
// its own, and prints their median times and the process's peak memory.
import assert from "node:assert/strict";
import { median } from "./measure.js";
import { PROGRAMS } from "./programs.js";

const [index, scale, views, rounds, ...sides] = process.argv.slice(2);
const program = PROGRAMS[index];
const input = program.input(Number(scale));
const samples = sides.map(() => []);
const results = new Set();
for (let round = 0; round < rounds; round++) {
  for (const [at, side] of sides.entries()) {
    const start = performance.now();
    results.add(await program[side](input, { views }));
    samples[at].push((performance.now() - start) * 1e6);
  }
}
assert.equal(results.size, 1, `${program.name}: both sides must do the same work`);
console.log(JSON.stringify({ times: samples.map(median), peak: process.resourceUsage().maxRSS }));
