// Each cheap step guards the dear ones: look at the heap's size, compare snapshots, catch the line.
import { expectFunction, expectOptions } from "../../errors/arguments.js";
import { atCaller } from "../../errors/stack.js";
import { fullCollection } from "../heap/gc.js";
import { holdInspector } from "../heap/inspector.js";
import { whyUnreadable } from "../heap/snapshot.js";
import { otherRuntime } from "../record/hooks.js";
import type { Finding } from "../verdict/finding.js";
import { expectNone } from "../verdict/message.js";
import { filtered } from "../verdict/verdict.js";
import { explain } from "./findings.js";
import { compareRounds, withoutBounded } from "./rounds.js";
import { isSteady } from "./steady.js";
import { takeTurn, Workload } from "./workload.js";

/**
 * The options of {@link assertNoGrowth}.
 *
 * @group Testing
 */
export interface GrowthOptions {
  /**
   * How many runs come first and are not judged, so that caches fill. By default, as many as take half
   * a second, from 10 to 10,000.
   */
  warmUp?: number;
  /** How many runs make a round. By default, half as many as that default. */
  runs?: number;
}

async function findGrowth(fn: () => unknown, options: GrowthOptions): Promise<Finding[]> {
  const workload = new Workload(fn);
  const suited = await workload.warmUp(options.warmUp);
  const runs = options.runs ?? suited;
  if (await isSteady(workload, runs)) return [];
  const { holders, intervals } = await compareRounds(workload, runs);
  const unbounded =
    options.warmUp === undefined ? await withoutBounded(holders, workload, runs) : holders;
  return unbounded.length || intervals
    ? explain({ holders: unbounded, intervals }, workload, runs)
    : [];
}

function expectCount(name: string, value: number | undefined, least: number): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least)) return;
  throw atCaller(
    new RangeError(`\`options.${name}\` must be a whole number of at least ${least}, got ${value}`),
  );
}

function expectReadableHeap(): void {
  if (otherRuntime)
    throw new Error(`growth cannot be judged under ${otherRuntime}: run the check under Node`);
  fullCollection();
  const reason = whyUnreadable();
  if (reason) throw new Error(`growth cannot be judged: ${reason}`);
}

/**
 * Runs `fn` again and again, and rejects if something keeps growing with the runs: a collection, a
 * chain of objects or closures, a string, or buffers. The report names what grows, and a line that adds
 * to it. What `fn` returns is ignored. Node needs no flag for this.
 *
 * @throws {@link LeakError}, or in its place what `fn` throws.
 * @throws `TypeError` or `RangeError` for a bad option, and `Error` if the heap cannot be read.
 * @group Testing
 * @example
 * ```mjs
 * import { EventEmitter } from "node:events";
 * import { assertNoGrowth } from "ownership-ts/testing";
 *
 * const bus = new EventEmitter();
 * await assertNoGrowth(() => bus.once("reply", () => {}).emit("reply"));
 * ```
 */
export async function assertNoGrowth(
  fn: () => unknown,
  options: GrowthOptions = {},
): Promise<void> {
  expectFunction("fn", fn);
  expectOptions(options, { warmUp: "number", runs: "number" });
  expectCount("warmUp", options.warmUp, 0);
  expectCount("runs", options.runs, 1);
  expectReadableHeap();
  const endTurn = await takeTurn();
  const releaseInspector = holdInspector();
  try {
    expectNone(filtered(await findGrowth(fn, options)));
  } finally {
    releaseInspector();
    endTurn();
  }
}
