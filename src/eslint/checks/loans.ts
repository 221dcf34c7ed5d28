import type { Conditions } from "./conditions.js";
import {
  consumes,
  overwrites,
  type Access,
  type Flow,
  type Loan,
  type Step,
} from "../graph/flow.js";
import type { Place } from "../graph/place.js";
import { contains } from "../syntax/estree.js";

/** Something happens to a place while `holder` still needs a loan of it. */
export interface Clash {
  readonly loan: Loan;
  readonly holder: Place;
  /** An access that conflicts, a release, the end of a scope, or a return. */
  readonly step: Step;
  /** The later use of the holder. A guard needs none. */
  readonly use: Step | undefined;
}

function conflicts({ action }: Access, { mode, place }: Loan, holder: Place): boolean {
  if (action === "check" || action === "peek") return false;
  if (action === "release") return true;
  const drops = action === "drop" || action === "dispose";
  if (mode === "call") return drops && !!holder.unawaited;
  // A task may be done with a reference by now. A resource's call is known to hold its guard.
  if (holder.unawaited === "task" && !place.contract?.shallow) return drops && mode !== "view";
  return mode === "mutable" || (mode === "shared" && action !== "read" && action !== "borrow");
}

/** Whether the handle in `place` has ended by the time the caller gets what `step` returns. */
export const endsBefore = (place: Place, step: Step, flow: Flow): boolean =>
  step.kind === "return" &&
  !!place.scope &&
  place.home === flow.node &&
  !(place.awaits && step.promise);

/** Follows each loan from holder to holder, for as long as one of them needs it. */
export function findClashes(flow: Flow, conditions: Conditions): Clash[] {
  const isDecided = ({ step, use, holder }: Clash) =>
    use
      ? step.kind === "access" && conditions.excludes(step.node, use.node)
      : flow
          .mentions(holder)
          .some((end) => consumes(end) && conditions.related(end.node, step.node));
  return flow.loans
    .flatMap((loan) => (loan.place.isVolatileIn(flow.node) ? [] : follow(flow, loan)))
    .filter((clash) => clash.step.kind === "return" || !isDecided(clash));
}

/** Whether `step` is an async close, which may wait for the call in `holder` if something awaits that. */
function drains(flow: Flow, step: Step, { start }: Loan, holder: Place): boolean {
  if (step.kind !== "access" || step.byCall !== "async") return false;
  const isChained = /^(Member|Array|Call)Expression$/.test(start.node.parent?.type ?? "");
  return (
    isChained ||
    flow
      .mentions(holder)
      .some(
        ({ kind, node }) =>
          kind === "access" &&
          node.type === "CallExpression" &&
          node.range[1] <= step.node.range[0],
      )
  );
}

function follow(flow: Flow, loan: Loan): Clash[] {
  const { place, start } = loan;
  const clashes: Clash[] = [];
  const seen = new Map<Place, Set<Step>>();
  const queue: [Step, Place][] = [];

  // A guard in a variable that may be empty has conditional releases, which cannot be told apart.
  const isHeld = (holder: Place) =>
    holder.unawaited === "task" ||
    (loan.guard && !holder.extent && !holder.handedOff && !holder.mayBeEmpty);

  function proceed(step: Step, holder: Place): void {
    if (!isHeld(holder) && !flow.liveAfter(holder).has(step)) return;
    // Nothing can clash once the place is out of use, but for the end of its scope.
    if (!flow.liveAfter(place).has(step) && (!place.scope || (isHeld(holder) && holder.scope)))
      return;
    if (!seen.has(holder)) {
      if (holder.isVolatileIn(flow.node) || (holder.filled && holder.emptied)) return;
      seen.set(holder, new Set());
    }
    const steps = seen.get(holder)!;
    for (const next of step.next) {
      if (!steps.has(next)) queue.push([next, holder]);
      steps.add(next);
    }
  }

  proceed(start, start.place!);
  for (const [step, holder] of queue) {
    const held = isHeld(holder);
    const mine = !!step.place?.isIn(holder);
    const leaves = (other: Place) =>
      step.kind === "exit" && !!other.scope && contains(step.block, other.scope);

    if (loan.guard && mine && (consumes(step) || step.kind === "escape")) continue;
    // A task may well finish while the function waits for something else.
    if (holder.unawaited === "task" && step.kind === "pause") continue;
    if (held && holder.scope) {
      if (leaves(holder) || (step.kind !== "pass" && !contains(holder.scope, step.node))) continue;
    }
    if (step.place === place && drains(flow, step, loan, holder)) continue;
    if (
      step.kind === "access" ? step.place === place && conflicts(step, loan, holder) : leaves(place)
    ) {
      const use = held ? undefined : flow.nextUse(step, holder);
      if (held || use) clashes.push({ loan, holder, step, use });
      continue;
    }
    if (mine && endsBefore(place, step, flow)) {
      clashes.push({ loan, holder, step, use: undefined });
      continue;
    }
    // The variable has another handle now, or its own has moved beyond this scope's reach.
    if (overwrites(step, place) || (consumes(step) && step.place === place)) continue;

    if ("sources" in step && step.sources.some((source) => source.isIn(holder))) {
      // A guard passes from its temporary to its variable. What derives from it borrows the guard.
      if (!loan.guard) proceed(step, step.place);
      else if (step.kind === "assign" && !step.derived) {
        if (holder.extent) proceed(step, step.place);
        continue;
      }
    }
    if (!overwrites(step, holder)) proceed(step, holder);
  }
  return clashes;
}
