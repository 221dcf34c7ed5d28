import { badArgument } from "../errors/arguments.js";
import { atCaller } from "../errors/stack.js";
import { DONE, type Done, type Source } from "../iter/source.js";
import { Iter } from "./handles.js";

/** The numbers from `at` by `step` up to `end`. The arithmetic is the same for bigints. */
class Counting implements Source<number> {
  readonly owners = undefined;

  constructor(
    private at: number,
    private readonly end: number,
    private readonly step: number,
  ) {}

  next(): number | Done {
    const { at } = this;
    if (at === this.end) return DONE;
    this.at += this.step;
    return at;
  }

  check(): void {}

  stop(): boolean {
    return false;
  }

  remaining(): number {
    return Math.abs(Number(this.end - this.at));
  }

  reversed(): Counting {
    const { at, end, step } = this;
    if (end === Infinity) throw atCaller(new RangeError("the range has no end"));
    return new Counting(end - step, at - step, -step);
  }
}

/**
 * The whole numbers from `start` up to `end`, which is left out and may be `Infinity`.
 *
 * @throws `TypeError` for a bound that is no whole number.
 * @rust `start..end`
 * @group Iterators
 * @example
 * ```ts
 * range(1, 6).product(); // => 120
 * range(0, 10).rev().stepBy(4).toArray(); // => [9, 5, 1]
 * ```
 */
export function range(start: number, end: number): Iter<number>;
/**
 * The bigints from `start` up to `end`, which is left out.
 *
 * @rust `start..end`
 * @group Iterators
 */
export function range(start: bigint, end: bigint): Iter<bigint>;
export function range(start: number | bigint, end: number | bigint): Iter<unknown> {
  const isBig = typeof start === "bigint";
  const isWhole = (bound: unknown) =>
    isBig ? typeof bound === "bigint" : Number.isSafeInteger(bound);
  if (!isWhole(start)) badArgument("start", "a whole number", start);
  if (!isWhole(end) && (isBig || end !== Infinity))
    badArgument("end", "a whole number like `start`", end);
  const [at, stop, step] = [start, end < start ? start : end, isBig ? 1n : 1] as number[];
  return new Iter(new Counting(at, stop, step));
}
