import {
  needsAsyncDrop,
  scopeEndedUnderGuard,
  type Action,
  type Ending,
} from "../errors/messages.js";
import { here } from "../errors/site.js";
import type { Cell } from "./cell.js";
import { destructorOf, hasDestructor, vacate } from "./destructor.js";
import { isInert, walk } from "./graph.js";
import { isOwner, type Handle } from "./handle.js";
import type { Loan } from "./loan.js";
import { expectMovable, kill } from "./move.js";
import { notify } from "./observer.js";
import { Paths } from "./paths.js";
import { isThenable, runSteps, runStepsAsync, type Step } from "./steps.js";

/** What a drop needs of an owner. */
export type Owning = Pick<Handle, "_cell" | "_loan">;

/** The outermost live owners in `value`, in order. Skips what is in `seen`, and adds to it. */
export function ownersIn(value: unknown, seen?: Set<unknown>): Handle[] {
  const owners: Handle[] = [];
  walk(value, (node) => !(isOwner(node) && (node._loan.ending || owners.push(node))), seen);
  return owners;
}

export interface DropOptions {
  readonly action?: Action;
  readonly async?: boolean;
  /** What lives on, and is not looked into. */
  readonly kept?: Set<unknown>;
  /** The value that the owners are leaving. */
  readonly from?: Cell;
  /** The end of a scope that `await using` has yet to end, and which so can be refused. */
  readonly refusable?: boolean;
  /** Runs in place of the first owner's destructor. */
  readonly instead?: Step;
}

/** Whether a value that is not among the `dying` holds `owner` too. It drops with the last. */
const livesOn = (owner: Owning, dying: Set<unknown>): boolean =>
  [...(owner._cell.ties?.homes ?? [])].some(
    (home) => home.value && !dying.has(home) && Paths.of(home).suppose([home.value]).reaches(owner),
  );

/** Depth first: the caller handles each owner, and then what it held is visited, unless `seen`. */
function* descend(
  owners: Owning[],
  { kept = new Set(), from }: DropOptions,
  trial?: Map<unknown, number>,
): Generator<Owning> {
  const seen = new Set([...kept, ...owners, from]);
  const stack = [...owners].reverse();
  for (let owner; (owner = stack.pop());) {
    // An earlier destructor may have moved or dropped it.
    if (owner._loan.ending || kept.has(owner)) continue;
    // The first owner of a drop that leaves no value is the user's own to drop.
    if (owner._cell.ties?.homes && (from || owner !== owners[0]) && livesOn(owner, seen)) {
      seen.delete(owner);
      continue;
    }
    const { value, rules } = owner._cell;
    seen.add(owner._cell);
    yield owner;
    if (kept.has(owner)) continue;
    const nested = ownersIn(rules.yields ? rules.yields(value, trial) : value, seen);
    while (nested.length) stack.push(nested.pop()!);
  }
}

/**
 * Plans the drop of `owners` and all that they hold.
 *
 * Whatever can refuse the drop throws here, before anything has changed. The steps that are
 * returned do the work, and are run with `runSteps` or `runStepsAsync`. The end of a scope cannot be
 * refused, so it drops all that it can, and its last step throws.
 */
export function planDrop(owners: Owning[], options: DropOptions = {}): Iterable<Step> {
  if (!owners.length) return [];
  const { action = "drop", async = false, instead } = options;
  const plan = { ...options, kept: new Set(options.kept) };
  /** The guards that will have ended with the resources which hold them, by their lender. */
  const leases = new Map<Loan | undefined, number>();
  let overdue: Error | undefined;
  let previous: Owning | undefined;
  for (const owner of descend(owners, plan, new Map())) {
    const { _cell: cell, _loan: loan } = owner;
    const freed = loan.held > 0 && leases.get(loan) === loan.held;
    if (!freed) expectMovable(owner, action);
    const replaced = instead && owner === owners[0];
    if (!async && !replaced && !destructorOf(cell, false) && hasDestructor(cell)) {
      if (action !== "leave scope" || options.refusable) throw needsAsyncDrop(loan.name);
      overdue ??= needsAsyncDrop(loan.name);
      plan.kept.add(owner);
      // The last handle of an `Rc` is the only way to its value.
      if ((previous?._cell.value as { owner?: unknown } | undefined)?.owner === owner)
        plan.kept.add(previous);
    } else if (!freed) {
      const guard = loan.blocker(true);
      if (guard) overdue ??= scopeEndedUnderGuard(loan.name, guard.cause);
    }
    for (let lender = cell.ties?.lease?.loan.plain.parent; lender; lender = lender.parent)
      leases.set(lender, (leases.get(lender) ?? 0) + 1);
    previous = owner;
  }
  return dropSteps(owners, { action, site: here() }, plan, overdue);
}

function* dropSteps(
  owners: Owning[],
  ending: Ending,
  plan: DropOptions,
  overdue?: Error,
): Generator<Step> {
  for (const owner of descend(owners, plan)) {
    const lease = owner._cell.ties?.lease;
    const destructor =
      (owner === owners[0] && plan.instead) || destructorOf(owner._cell, !!plan.async);
    retire(owner, ending);
    if (destructor) yield destructor;
    if (lease) yield () => lease.end();
  }
  if (overdue) {
    yield () => {
      throw overdue;
    };
  }
}

function retire(owner: Owning, ending: Ending): void {
  const cell = owner._cell;
  notify("drop", cell, owner._loan, ending.site);
  kill(owner, ending);
  vacate(cell);
}

/** Drops `owner` synchronously. A value that holds no owner and has no guard needs no plan. */
export function dropNow(owner: Owning, action: Action, awaited?: WeakSet<Owning>): void {
  const { _cell: cell, _loan: loan } = owner;
  if (!cell.ties && !cell.rules.yields && !loan.blocker(true) && isInert(cell.value)) {
    const destructor = destructorOf(cell, false);
    if (destructor || !hasDestructor(cell)) {
      retire(owner, { action, site: here() });
      return void destructor?.();
    }
  }
  runSteps(planDrop([owner], { action, refusable: awaited?.has(owner) }));
}

/**
 * Drops `owner` with `method` in place of its destructor, and gives what that gives. If it is a
 * promise, the rest of the drop waits for it.
 */
export function dropBy(owner: Owning, method: Step, async: boolean): unknown {
  expectMovable(owner, "drop");
  const steps = planDrop([owner], { async, instead: method }) as Generator<Step>;
  const { value, ties } = owner._cell;
  const alone = !ties?.lease && isInert(value);
  let result: unknown;
  try {
    result = (steps.next().value as Step)();
  } catch (error) {
    runSteps(steps, [error]);
  }
  if (alone) return result;
  if (!isThenable(result)) return (runSteps(steps), result);
  return Promise.resolve(result).then(
    (value) => runStepsAsync(steps).then(() => value),
    (error: unknown) => runStepsAsync(steps, [error]),
  );
}
