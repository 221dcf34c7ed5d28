// Running a source to its end, or to an answer.
import { badArgument } from "../errors/arguments.js";
import { abort, discard, DONE, type Source } from "./source.js";

/** Gives each item to `visit`, until that says `true`. If anything throws, the item drops and the source closes. */
export function visitUntil<T>(
  source: Source<T>,
  visit: (item: T, index: number) => boolean | void,
): boolean {
  for (let index = 0; ; index++) {
    const item = source.next();
    if (item === DONE) return false;
    try {
      if (visit(item, index)) return true;
    } catch (error) {
      abort(source, item, error);
    }
  }
}

/** Runs `work`, and if that throws, drops what it has `held` by then. */
function holding<R>(source: Source<unknown>, held: unknown[], work: () => R): R {
  try {
    return work();
  } catch (error) {
    abort(source, held, error);
  }
}

export function gather<T>(source: Source<T>): T[] {
  const items: T[] = [];
  holding(source, items, () => visitUntil(source, (item) => void items.push(item)));
  return items;
}

/** The first item that passes `test`, with its index. Those before it drop, and the source stays open. */
export function findIn<T>(
  source: Source<T>,
  test: (item: T, index: number) => unknown,
): [item: T, index: number] | undefined {
  let found: [T, number] | undefined;
  visitUntil(source, (item, index) => {
    if (test(item, index)) found = [item, index];
    else discard(source, item);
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
  const best: T[] = [];
  let bestKey: K;
  const meet = (item: T) => {
    const key = keyOf(item);
    if (best.length && !beats(key, bestKey)) return discard(source, item);
    bestKey = key;
    discard(source, best.splice(0, 1, item)[0]);
  };
  holding(source, best, () => visitUntil(source, meet));
  return best[0];
}

export function sumOf(source: Source<unknown>): number | bigint {
  let total: number | bigint = 0;
  visitUntil(source, (item, index) => {
    if (typeof item === "number" && typeof total === "number") total += item;
    else if (typeof item === "bigint" && (!index || typeof total === "bigint"))
      total = BigInt(total) + item;
    else
      badArgument(
        `item ${index}`,
        index ? `a ${typeof total}, to be summed` : "a number or a bigint, to be summed",
        item,
      );
  });
  return total;
}
