import {
  needsAsyncDrop,
  scopeEndedUnderGuard,
  type Action,
  type Ending,
} from "../errors/messages.js";
import { here } from "../errors/site.js";
import { destructors, isObject, vacate, type Cell } from "./cell.js";
import { walk } from "./graph.js";
import { isOwner, type Handle } from "./handle.js";
import { expectMovable, kill } from "./move.js";
import { hooks } from "./observer.js";
import type { Step } from "./steps.js";

/** The outermost live owners in `value`, in order. Skips what is in `seen`, and adds to it. */
export function ownersIn(value: unknown, seen?: Set<unknown>): Handle[] {
  const owners: Handle[] = [];
  if (isObject(value)) {
    walk(value, (node) => !(isOwner(node) && (node._loan.ending || owners.push(node))), seen);
  }
  return owners;
}

/** The destructors of a value. One that is itself an owner has none: it drops as a nested owner. */
export const destructorsOf = ({ value, rules }: Pick<Cell, "value" | "rules">) =>
  destructors(value, isOwner(value) ? { ...rules, part: true } : rules);

/** Depth first: the caller handles each owner, and then what it held is visited. */
function* descend(
  owners: Handle[],
  kept?: Set<unknown>,
  trial?: Map<unknown, number>,
): Generator<Handle> {
  const seen = new Set([...(kept ?? []), ...owners]);
  const stack = [...owners].reverse();
  for (let owner; (owner = stack.pop());) {
    // An earlier destructor may have moved or dropped it.
    if (owner._loan.ending) continue;
    const { value, rules } = owner._cell;
    yield owner;
    const nested = ownersIn(rules.yields ? rules.yields(value, trial) : value, seen);
    while (nested.length) stack.push(nested.pop()!);
  }
}

/**
 * Plans the drop of `owners` and all that they hold, apart from what is in `kept`.
 *
 * Whatever can refuse the drop throws here, before anything has changed. The steps that are
 * returned do the work, and are run with `runSteps` or `runStepsAsync`.
 */
export function planDrop(
  owners: Handle[],
  action: Action = "drop",
  async = false,
  kept?: Set<unknown>,
): Iterable<Step> {
  if (!owners.length) return [];
  let overdue: Error | undefined;
  for (const owner of descend(owners, kept, new Map())) {
    expectMovable(owner, action);
    const [sync, later] = destructorsOf(owner._cell);
    if (later && !sync && !async) throw needsAsyncDrop(owner._loan.name);
    // The end of a scope cannot be refused, so it drops under the guard and throws afterwards.
    const guard = owner._loan.blocker(true);
    if (guard) overdue ??= scopeEndedUnderGuard(owner._loan.name, guard.extras?.site);
  }
  return dropSteps(owners, { action, site: here() }, async, kept, overdue);
}

function* dropSteps(
  owners: Handle[],
  ending: Ending,
  async: boolean,
  kept?: Set<unknown>,
  overdue?: Error,
): Generator<Step> {
  for (const owner of descend(owners, kept)) {
    const cell = owner._cell;
    const [sync, later] = destructorsOf(cell);
    hooks.observer?.("drop", cell, owner._loan, ending.site);
    kill(owner, ending);
    vacate(cell);
    const destructor = (async && later) || sync;
    if (destructor) yield destructor;
  }
  if (overdue) {
    yield () => {
      throw overdue;
    };
  }
}
