// The cheap look, which spares the snapshots where it is plain that nothing grows.
import v8 from "node:v8";
import { takeCensus } from "./census.js";
import { ENTRY_BYTES } from "./weights.js";
import { bytesInUse, now, settle, type Workload } from "./workload.js";

/** The least gain that counts, in bytes for each run. */
export const LEAST_BYTES = 1;
/** How many rounds in a row it takes to say that something grows, or that nothing does. */
export const ROUNDS = 2;

const MOST_LOOKS = 12;
/** The looks may take a part of what the snapshots would. */
const MS_PER_BYTE = 50 / 2 ** 20;

/** What is in use once all garbage is gone, without the code that the engine has compiled. */
async function liveBytes(): Promise<number> {
  await settle();
  const code = v8.getHeapCodeStatistics();
  return bytesInUse() - code.code_and_metadata_size - code.bytecode_and_metadata_size;
}

/** Whether the heap comes to rest. The engine takes a few rounds for that, and a loss could hide a gain. */
async function keepsItsSize(workload: Workload, runs: number): Promise<boolean> {
  const least = runs * LEAST_BYTES;
  let bytes = await liveBytes();
  const end = now() + v8.getHeapStatistics().used_heap_size * MS_PER_BYTE;
  const gains: number[] = [];
  while (gains.length < MOST_LOOKS) {
    await workload.run(runs);
    const gain = (await liveBytes()) - bytes;
    bytes += gain;
    if (gains.push(gain) < ROUNDS) continue;
    const latest = gains.slice(-ROUNDS);
    if (latest.every((each) => Math.abs(each) < least)) return true;
    // What the engine takes for itself is never the same twice.
    const isLeakLike = gain >= least && latest.every((each) => Math.abs(each - gain) < gain / 8);
    if (isLeakLike || (now() > end && Math.abs(gain) >= least)) break;
  }
  return false;
}

/** The room that a collection has to spare would hide new entries from the size, so those are counted. */
async function keepsItsEntries(workload: Workload, runs: number): Promise<boolean> {
  const { total } = takeCensus();
  await workload.run(runs);
  await settle();
  return (takeCensus().total - total) * ENTRY_BYTES < runs * LEAST_BYTES;
}

export const isSteady = async (workload: Workload, runs: number): Promise<boolean> =>
  (await keepsItsSize(workload, runs)) && keepsItsEntries(workload, runs);
