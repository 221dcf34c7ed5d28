import type { Conditions } from "./conditions.js";
import {
  consumes,
  explore,
  overwrites,
  settles,
  type Debt,
  type Flow,
  type Step,
} from "../graph/flow.js";
import type { Place } from "../graph/place.js";
import { isUnconditionalFor } from "../syntax/closes.js";
import { callWith, nameOf, type Node } from "../syntax/estree.js";
import { REOPENING, TESTING } from "../syntax/names.js";

/** A debt that some path leaves unpaid. `rejection` is the `await` that skips its only drop. */
export interface Unpaid extends Debt {
  readonly rejection?: Step;
}

/** Whether an `await` that rejects is a way to lose `debt`. At the top of a file it ends the program. */
function minds(flow: Flow, debt: Debt, ends: Step[]): boolean {
  const isOwed =
    debt.what === "guard"
      ? debt.node.type === "AwaitExpression"
      : !debt.disposable || !isInTest(flow.node);
  const isDrop = (step: Step) => consumes(step) && step.action !== "move";
  return isOwed && flow.node.type !== "Program" && ends.every(isDrop);
}

/** A test that fails is reported anyway, and seldom minds what it leaves open. */
function isInTest(fn: Node): boolean {
  let callee: Node | undefined = callWith(fn)?.callee;
  while (callee?.type === "MemberExpression" || callee?.type === "CallExpression")
    callee = "object" in callee ? callee.object : callee.callee;
  return (!!callee && TESTING.test(nameOf(callee))) || (!!fn.parent && isInTest(fn.parent));
}

/** Whether `step` gives a resource to a call that is awaited, after which the function closes it. */
function isLoan(step: Step, place: Place): boolean {
  if (
    step.kind !== "escape" ||
    !place.disposable ||
    callWith(step.node)?.parent.type !== "AwaitExpression"
  )
    return false;
  let isClosed = false;
  explore(step, (later) => {
    isClosed ||=
      later.place === place && consumes(later) && isUnconditionalFor(later.node, place.node);
    return !isClosed;
  });
  return isClosed;
}

/** Whether `step` is the rejection of `await place.connect()`, after which nothing is open. */
function failsToOpen({ node }: Step, place: Place): boolean {
  const callee =
    node.type === "AwaitExpression" &&
    node.argument.type === "CallExpression" &&
    node.argument.callee;
  return (
    !!callee &&
    callee.type === "MemberExpression" &&
    nameOf(callee.object) === place.name &&
    REOPENING.test(nameOf(callee))
  );
}

function examine(flow: Flow, debt: Debt, conditions: Conditions): Unpaid | undefined {
  const { start } = debt;
  if (!start) return debt;
  const place = start.place!;
  if (place.handedOff || place.isVolatileIn(flow.node)) return undefined;
  const ends = flow.mentions(place).filter((step) => settles(step, place) && !isLoan(step, place));
  if (!ends.length) return debt;
  // The paths on which the variable is empty or only lent owe nothing, and look like the others.
  if (debt.maybe || place.mayBeEmpty) return undefined;

  let lost = false;
  let rejection: Step | undefined;
  explore(start, (step) => {
    if (ends.includes(step)) return false;
    if (step.kind === "throw" && !step.caught && !failsToOpen(step, place)) rejection ??= step;
    lost ||= step.kind === "end" || overwrites(step, place);
    return !lost;
  });
  if (lost) return conditions.shares(ends, start) ? undefined : debt;
  return rejection && minds(flow, debt, ends) ? { ...debt, rejection } : undefined;
}

/** The guards and resources that some path neither ends nor passes on. */
export const findUnpaid = (flow: Flow, conditions: Conditions): Unpaid[] =>
  flow.debts.flatMap((debt) => examine(flow, debt, conditions) ?? []);
