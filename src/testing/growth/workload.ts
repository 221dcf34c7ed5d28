// Running the function under test, and choosing how often.
import v8 from "node:v8";
import { pause } from "../record/pause.js";
import { collectGarbage } from "../verdict/collect.js";

/** A test may have faked the other clocks. */
export const now = () => process.uptime() * 1000;

export const bytesInUse = () => {
  const { used_heap_size: heap, external_memory: external } = v8.getHeapStatistics();
  return heap + external;
};

/** Gives the question whether less than `bytes` more is kept than now, so that a large leak ends no process. */
async function roomFor(bytes: number): Promise<() => Promise<boolean>> {
  await collectGarbage();
  const limit = bytesInUse() + bytes;
  return async () => {
    if (bytesInUse() > limit) await settle();
    return bytesInUse() <= limit;
  };
}

const WARM_UP = { ms: 500, least: 10, most: 10_000, bytes: 2 ** 21 };
/** It takes `ms`, or up to `mostMs` to do `least` runs, as many a cache has room for a thousand. */
const SECOND_WARM_UP = { ms: 1500, mostMs: 4000, least: 1100, most: 50_000, bytes: 2 ** 26 };

/** Reading the heap stops the event loop for longer than this. */
const LONG_STOP_MS = 250;

/** Goes up while any workload is running. */
let progress = 0;
let turn: object | undefined;

/**
 * Waits until no other check is running, as each would see the other's growth, and gives the function that
 * ends this one's turn. One whose function has hung for two seconds is not waited for.
 */
export async function takeTurn(): Promise<() => void> {
  for (let idle = 0; turn && idle < 100;) {
    const before = progress;
    await pause(20);
    idle = progress === before ? idle + 1 : 0;
  }
  const own = {};
  turn = own;
  progress++;
  return () => {
    if (turn === own) turn = undefined;
  };
}

export class Workload {
  /** How many runs there have been. */
  count = 0;
  #stoppedAt = now();

  constructor(private readonly fn: () => unknown) {}

  async run(times: number): Promise<void> {
    const { fn } = this;
    // A timer may have come due meanwhile that closes an idle connection. Its peer has to hear of that first.
    if (now() - this.#stoppedAt > LONG_STOP_MS)
      for (let turns = 0; turns < 4; turns++) await pause(5);
    for (let left = times; left > 0; left--) {
      await fn();
      this.count++;
      progress++;
    }
    this.#stoppedAt = now();
  }

  /** Does the runs that are not judged. Gives a length for the rounds that suits the function's speed. */
  async warmUp(given: number | undefined): Promise<number> {
    const most = given ?? WARM_UP.most;
    // The first runs may load modules, and say little of the rest.
    let done = Math.min(WARM_UP.least, most);
    await this.run(done);
    const hasRoom = await roomFor(WARM_UP.bytes);
    for (let ms = 0; done < most && ms < WARM_UP.ms && (await hasRoom());) {
      const [start, times] = [now(), Math.min(Math.ceil(done / 4), most - done)];
      await this.run(times);
      ms += now() - start;
      done += times;
    }
    await this.run((given ?? done) - done);
    return Math.max(WARM_UP.least, Math.ceil(done / 2));
  }

  /** Does more rounds of `runs`, for a while, as long as `goesOn` says so after each. */
  async drawOut(runs: number, goesOn: () => boolean): Promise<void> {
    const { ms, mostMs, least, most, bytes } = SECOND_WARM_UP;
    const hasRoom = await roomFor(bytes);
    const start = now();
    for (let done = 0; done < most && now() - start < (done < least ? mostMs : ms); done += runs) {
      await this.run(runs);
      await pause(5);
      if (!goesOn() || !(await hasRoom())) return;
    }
  }
}

/** Lets the last runs finish. Buffers, and what a finalizer lets go of, take a second collection. */
export async function settle(): Promise<void> {
  await collectGarbage(5);
  await collectGarbage(1);
}
