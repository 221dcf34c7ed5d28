// What ends with a chain. There is one rule: a stop closes the owners that are still to come and need
// a drop, and other code's iterators that have a `return`. If there are none, the chain goes on.
import { planDrop } from "../core/drop.js";
import type { Handle } from "../core/handle.js";
import { runSteps, runStepsAsync, type Step } from "../core/steps.js";
import { needsAsyncDrop, type Owners } from "./owners.js";

/** A source or an adapter, as closing sees it. */
export interface Part {
  /** The parts that it reads from and that end with it, in the order in which Rust drops them. */
  sources(): Part[];
  /** What it reads from that is only lent. */
  readonly lender?: Part;
  /** Whether it has anything of its own to close. For the last stop, any item that it holds counts. */
  needsClosing(isLast: boolean): boolean;
  /** Ends it, and gives the owners that it held. */
  close(): Owners;
  /** Whether an `await using` has bound its chain. */
  isAwaited: boolean;
  /** The owners that could not drop when they were due. The end of the chain's scope drops them. */
  overdue: Handle[] | undefined;
}

/** `chain` and the parts that end with it, each after those that it reads from. */
const partsOf = (chain: Part): Part[] => [...chain.sources().flatMap(partsOf), chain];

/** Adds to `found` the parts of `chain` that need closing or read from one that does. */
function findClosing(chain: Part, isLast: boolean, found: Part[]): Part[] {
  const before = found.length;
  for (const source of chain.sources()) findClosing(source, isLast, found);
  if (chain.needsClosing(isLast) || found.length > before) found.push(chain);
  return found;
}

/** Where the owners that `chain` cannot drop are to wait: in a part that is awaited, or the first. */
function keeperOf(chain: Part): Part {
  const keepers = partsOf(chain).map((part) =>
    part.lender && !part.isAwaited ? keeperOf(part.lender) : part,
  );
  return keepers.find(({ isAwaited }) => isAwaited) ?? keepers[0];
}

/** Drops `owners` for `chain`. If that is refused they are not lost, as the chain keeps them. */
export function discard(chain: Part, owners: Owners): void {
  if (!owners?.length) return;
  let steps: Iterable<Step>;
  try {
    steps = planDrop(owners);
  } catch (error) {
    const keeper = keeperOf(chain);
    for (const owner of owners) (keeper.overdue ??= []).push(owner);
    if (keeper.isAwaited && needsAsyncDrop(owners)) return;
    throw error;
  }
  runSteps(steps);
}

/** Stops `chain` early. */
export function stop(chain: Part): void {
  const parts = findClosing(chain, false, []);
  if (parts.length) runSteps(parts.map((part) => () => discard(chain, part.close())));
}

/**
 * Drops the `held` owners and stops `chain`, on the way out of `error`. As in a `for…of`, that error
 * wins over one from the clean-up.
 */
export function abort(chain: Part, held: Owners, error: unknown): never {
  for (const step of [() => discard(chain, held), () => stop(chain)]) {
    try {
      step();
    } catch {
      // The caller gets `error`.
    }
  }
  throw error;
}

/** The steps of the last stop. Each ends a part, and gives owners to drop. */
function lastSteps(chain: Part): (() => Owners)[] {
  const closing = findClosing(chain, true, []);
  const overdue = partsOf(chain).map((part) => part.overdue?.splice(0));
  return [...overdue.map((owners) => () => owners), ...closing.map((part) => () => part.close())];
}

export const dispose = (chain: Part): void =>
  runSteps(lastSteps(chain).map((step) => () => discard(chain, step())));

export const disposeAsync = async (chain: Part): Promise<void> =>
  runStepsAsync(
    lastSteps(chain).map((step) => () => runStepsAsync(planDrop(step() ?? [], { async: true }))),
  );

/** Notes that `disposeAsync` will come, so that what needs it can wait for it. */
export function expectAsyncDisposal(chain: Part): void {
  for (const part of partsOf(chain)) part.isAwaited = true;
}
