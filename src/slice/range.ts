import { refuseArguments } from "../errors/arguments.js";
import { hasNoEnd } from "../errors/iterators.js";
import { atCaller } from "../errors/stack.js";
import { Indexed, type Done } from "../iter/source.js";
import { Iter } from "./handles.js";

/** The numbers from `start` up to `end`. The arithmetic is the same for bigints. */
class Counting extends Indexed<number> {
  protected at(index: number): number {
    return index;
  }

  override nextBack(): number | Done {
    this.advanceBack(0);
    return super.nextBack();
  }

  override advanceBack(count: number): number {
    if (this.end === Infinity) throw hasNoEnd("the range");
    return super.advanceBack(count);
  }

  override count(): number {
    return this.advanceBack(Infinity);
  }

  override last(): number | Done {
    const last = this.nextBack();
    this.count();
    return last;
  }

  protected override upTo(count: number): number {
    const left = this.end - this.start;
    if (left <= count) return left;
    return typeof left === "bigint" ? (BigInt(count) as never) : count;
  }
}

function badBound(name: string, expected: string, bound: unknown): never {
  const actual = typeof bound === "number" ? bound : bound === null ? "null" : typeof bound;
  throw atCaller(new TypeError(`\`${name}\` must be ${expected}, got ${actual}`));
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
  if (arguments.length > 2) refuseArguments("range", arguments, "range(start, end).stepBy(step)");
  const isBig = typeof start === "bigint";
  if (!isBig && !Number.isSafeInteger(start)) badBound("start", "a whole number", start);
  if (isBig && typeof end !== "bigint") badBound("end", "a bigint like `start`", end);
  if (!isBig && !Number.isSafeInteger(end) && end !== Infinity)
    badBound("end", "a whole number like `start`", end);
  return new Iter(new Counting(start as number, (end < start ? start : end) as number));
}
