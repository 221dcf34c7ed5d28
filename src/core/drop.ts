import {
  needsAsyncDrop,
  scopeEndedUnderGuard,
  type Action,
  type Ending,
} from "../errors/messages.js";
import { here } from "../errors/site.js";
import { Cell, type Holder } from "./cell.js";
import { vacate } from "./contents.js";
import { asyncDestructorOf, canDropNow, destructorOf, hasDestructor } from "./destructor.js";
import { DropOrder, type DropExtent } from "./drop-order.js";
import { callsOf, isHeldForAwaitedCall } from "./given-up.js";
import { Loan } from "./loan.js";
import { expectOwner, kill } from "./move.js";
import { isInert } from "./objects/inert.js";
import { notify } from "./observer.js";
import { runSteps, type Step } from "./steps.js";

export interface DropOptions extends DropExtent {
  readonly action?: Action;
  readonly async?: boolean;
  /** The end of a scope that `await using` has yet to end, and which so can be refused. */
  readonly refusable?: boolean;
  /** The call that ends the first owner in place of its destructor, under whatever guards it has. */
  readonly by?: { readonly key: PropertyKey; readonly run: Step };
}

/** What the check of a drop has found. Most drops leave the last four unset. */
interface Plan extends DropOptions {
  readonly action: Action;
  kept: Set<unknown> | undefined;
  /** The guards that will have ended with the resources which hold them. */
  leases: Set<Loan> | undefined;
  /** Each rejects a call that the end of the scope gives up. */
  rejections: Step[] | undefined;
  /** What the end of a scope throws once it has dropped all that it can. */
  error: Error | undefined;
}

/**
 * Plans the drop of `owners` and all that they hold.
 *
 * Whatever can refuse the drop throws here, before anything has changed. The steps that are
 * returned do the work, and are run with `runSteps` or `runStepsAsync`. The end of a scope cannot be
 * refused, so it drops all that it can, and its last step throws.
 */
export function planDrop(owners: Holder[], options: DropOptions = {}): Iterable<Step> {
  if (!owners.length) return [];
  const { action = "drop", async, refusable, by, kept, from } = options;
  // Written out, as a spread would take longer than all the rest.
  const plan: Plan = {
    action,
    async,
    refusable,
    by,
    from,
    kept,
    leases: undefined,
    rejections: undefined,
    error: undefined,
  };
  const order = new DropOrder(owners, plan, "trial");
  let previous: Holder | undefined;
  for (let owner = order.next(); owner; owner = order.next()) {
    const { _cell: cell, _loan: loan } = owner;
    expectOwner(loan, action);
    // Whoever ends an owner by a call has checked its guards, and needs no destructor.
    const isEndedByCall = by && owner === owners[0];
    if (!isEndedByCall) {
      if (plan.async || canDropNow(cell)) checkGuards(loan, plan);
      else refuseSyncDrop(owner, previous, plan);
    }
    if (cell.lease) (plan.leases ??= new Set()).add(cell.lease.loan.node);
    previous = owner;
  }
  return dropSteps(owners, { action, site: here() }, plan);
}

/**
 * A synchronous drop has met `owner`, which needs an async one. That throws, except at the end of a
 * scope, which leaves `owner` alive and drops the rest. `previous` was planned just before it.
 */
function refuseSyncDrop(owner: Holder, previous: Holder | undefined, plan: Plan): void {
  const isScopeEnd = plan.action === "leave scope";
  const error = needsAsyncDrop(owner._loan.name);
  if (!isScopeEnd) checkGuards(owner._loan, plan);
  if (!isScopeEnd || plan.refusable) throw error;
  plan.error ??= error;
  plan.kept = (plan.kept ?? new Set()).add(owner);
  // The last handle of an `Rc` is the only way to its value, so it stays alive too.
  if ((previous?._cell.value as { owner?: unknown } | undefined)?.owner === owner)
    plan.kept.add(previous);
}

/**
 * A guard refuses a drop. The end of a scope goes ahead: it rejects the calls that hold the guards if
 * all are awaited, and otherwise throws when it is done.
 */
function checkGuards(loan: Loan, plan: Plan): void {
  const { action } = plan;
  if (!loan.held && !loan.attached?.nested) return;
  const guards = loan.heldGuards().filter((guard) => !plan.leases?.has(guard));
  if (!guards.length) return;
  if (action !== "leave scope") return loan.verify(action, "mutable");
  const calls = callsOf(loan, guards);
  const held = guards.find((guard) => !isHeldForAwaitedCall(guard));
  if (held || calls.some((call) => !call.isAwaited)) {
    const cause = held?.attached?.purpose ? held.attached : loan.blocker("mutable")!.cause;
    plan.error ??= scopeEndedUnderGuard(loan.name, cause);
    return;
  }
  for (const { attached } of guards) {
    const call = attached?.call;
    if (!call) continue;
    (plan.rejections ??= []).push(() => call.reject(scopeEndedUnderGuard(loan.name, attached)));
  }
}

function* dropSteps(owners: Holder[], ending: Ending, plan: Plan): Generator<Step> {
  if (plan.rejections && !plan.error) runSteps(plan.rejections);
  const order = new DropOrder(owners, plan, "real");
  for (let owner = order.next(); owner; owner = order.next()) {
    const { _cell: cell } = owner;
    const { lease } = cell;
    const by = owner === owners[0] ? plan.by : undefined;
    const destructor = by?.run ?? (plan.async ? asyncDestructorOf(cell) : destructorOf(cell));
    retire(owner, by ? { ...ending, call: by.key } : ending);
    if (destructor) yield destructor;
    if (lease) yield () => lease.end();
  }
  const { error } = plan;
  if (error) {
    yield () => {
      throw error;
    };
  }
}

function retire(owner: Holder, ending: Ending): void {
  const cell = owner._cell;
  notify("drop", cell, owner._loan, ending.site);
  kill(owner, cell.rules.storage.ending?.(owner, ending) ?? ending);
  vacate(cell);
}

/** Drops `owner` synchronously. One that takes no other with it and has no guard needs no plan. */
export function dropNow(owner: Holder, action: Action, awaited?: WeakSet<Holder>): void {
  const { _cell: cell, _loan: loan } = owner;
  const { value, rules } = cell;
  const { leftToDrop, storage } = rules;
  const isAlone = leftToDrop ? rules.isShared!(value) : storage.isBare || isInert(value);
  if (isAlone && !cell.lease && !loan.blocker("mutable")) {
    const destructor = leftToDrop ? () => leftToDrop(value) : destructorOf(cell);
    if (destructor || !hasDestructor(cell)) {
      retire(owner, { action, site: here() });
      destructor?.();
      return;
    }
  }
  runSteps(planDrop([owner], { action, refusable: awaited?.has(owner) }));
}

/** An owner for the value in `cell`, under which that can drop while the real one lives on. */
export const standInFor = ({ value, rules }: Cell): Holder => ({
  _cell: new Cell(value, rules),
  _loan: new Loan(rules.name),
});
