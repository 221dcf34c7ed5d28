// Running a source to its end, or to an answer.
import { badArgument } from "../errors/arguments.js";
import { abort, discard } from "./closing.js";
import { together, type Owners } from "./owners.js";
import { DONE, type Source } from "./source.js";

/** Gives each item to `visit`, until that says `true`. If that throws, the item drops and the source stops. */
export function visitUntil<T>(
  source: Source<T>,
  visit: (item: T, index: number, owners: Owners) => boolean | void,
): boolean {
  for (let index = 0; ; index++) {
    const item = source.next();
    if (item === DONE) return false;
    const { owners } = source;
    try {
      if (visit(item, index, owners)) return true;
    } catch (error) {
      abort(source, owners, error);
    }
  }
}

/** Runs `work`, and if that throws, drops what is `held` by then and stops the source. */
export function holding<R>(source: Source<unknown>, held: Owners[], work: () => R): R {
  try {
    return work();
  } catch (error) {
    abort(source, together(held), error);
  }
}

export interface Found<T> {
  readonly item: T;
  readonly index: number;
  readonly owners: Owners;
}

/** The first item that passes `test`. Those before it drop, and the source stays open. */
export function findIn<T>(
  source: Source<T>,
  test: (item: T, index: number) => unknown,
): Found<T> | undefined {
  let found: Found<T> | undefined;
  visitUntil(source, (item, index, owners) => {
    if (test(item, index)) found = { item, index, owners };
    else discard(source, owners);
    return !!found;
  });
  return found;
}

/** The item that is left when each in turn meets the best so far. The losers drop. */
export function bestIn<T, K>(
  source: Source<T>,
  keyOf: (item: T) => K,
  beats: (challenger: K, best: K) => boolean,
): T | undefined {
  const held: Owners[] = [];
  let best: T | undefined;
  let bestKey: K;
  const meet = (item: T, index: number, owners: Owners) => {
    const key = keyOf(item);
    if (index && !beats(key, bestKey)) return discard(source, owners);
    const [loser] = held;
    [best, bestKey, held[0]] = [item, key, owners];
    discard(source, loser);
  };
  holding(source, held, () => visitUntil(source, meet));
  return best;
}

/** The sum or the product of numbers, or of bigints, whose arithmetic is written alike. */
export function totalOf(source: Source<unknown>, how: "summed" | "multiplied"): number {
  const isSum = how === "summed";
  let total = isSum ? 0 : 1;
  visitUntil(source, (item, index) => {
    const isAlike = typeof total === "number" ? typeof item === "number" : typeof item === "bigint";
    if (isAlike) total = isSum ? total + (item as number) : total * (item as number);
    else if (!index && typeof item === "bigint") total = item as never;
    else
      badArgument(
        `item ${index}`,
        `${index ? `a ${typeof total}` : "a number or a bigint"}, to be ${how}`,
        item,
      );
  });
  return total;
}
