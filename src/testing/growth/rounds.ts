// Finding what grows in every round.
import { objectWithId } from "../heap/inspector.js";
import { entriesIn, takeCensus } from "./census.js";
import { holdersOf, weigh, type Holder } from "./holders.js";
import { LEAST_BYTES, ROUNDS } from "./steady.js";
import type { Earlier } from "./weights.js";
import { settle, type Workload } from "./workload.js";

export interface Grown {
  readonly holders: Holder[];
  /** How many the last round has left running, if each has. */
  readonly intervals: number;
}

/** One interval in so many runs counts. */
const RAREST_INTERVAL = 16;

/** Takes a snapshot before and after each round, until nothing is left that has grown in all of them. */
export async function compareRounds(workload: Workload, runs: number): Promise<Grown> {
  const earlier: Earlier[] = [];
  const intervals: number[] = [];
  /** This stands apart, so that one snapshot is garbage before the next is taken. */
  const look = (): Grown | undefined => {
    const census = takeCensus();
    intervals.push(census.intervals);
    const added = intervals.slice(1).map((count, at) => count - intervals[at]);
    const keepsIntervals = added.every((count) => count >= runs / RAREST_INTERVAL);
    const weights = weigh(census, earlier);
    const gains = earlier.length ? weights.gainsSince(earlier, runs * LEAST_BYTES) : [];
    if (earlier.length === ROUNDS || (!gains.length && !keepsIntervals))
      return { holders: holdersOf(weights, gains), intervals: keepsIntervals ? added.at(-1)! : 0 };
    earlier.push(weights.summary());
  };
  for (;;) {
    await settle();
    const result = look();
    if (result) return result;
    await workload.run(runs);
  }
}

/** Leaves out the collections that stop growing if the runs go on for a while. */
export async function withoutBounded(
  holders: Holder[],
  workload: Workload,
  runs: number,
): Promise<Holder[]> {
  const growing = new Map<Holder, { collection: object; entries: number }>();
  for (const holder of holders) {
    const collection = holder.collection && objectWithId(holder.collection);
    if (collection) growing.set(holder, { collection, entries: entriesIn(collection) });
  }
  const others = holders.filter((holder) => !growing.has(holder));
  if (!growing.size) return others;
  await workload.drawOut(runs, () => {
    for (const [holder, { collection, entries: before }] of growing) {
      const entries = entriesIn(collection);
      if (entries > before) growing.set(holder, { collection, entries });
      else growing.delete(holder);
    }
    return growing.size > 0;
  });
  return [...growing.keys(), ...others];
}
