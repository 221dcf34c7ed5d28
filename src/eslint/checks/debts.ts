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
  /** The line at which the function leaves without it being paid. */
  readonly leavesAt?: number | undefined;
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

/** Whether `step` closes the resource in `place`, and under no condition. */
const isSureClose = (step: Step, place: Place) =>
  place.disposable &&
  step.place === place &&
  consumes(step) &&
  isUnconditionalFor(step.node, place.node);

/** Whether `step` only lends a resource to other code, since the function closes it afterwards. */
function isLoan(step: Step, place: Place): boolean {
  if (step.kind !== "escape" || !place.disposable) return false;
  let isClosed = false;
  explore(step, (later) => {
    isClosed ||= isSureClose(later, place);
    return !isClosed && !overwrites(later, place);
  });
  return isClosed;
}

/**
 * Whether the throw at `step` loses another library's resource. A plain call seldom throws. Nothing
 * is open after a failed `connect()`, and a stream whose own `read()` or `write()` fails has ended.
 */
function mayLose({ node }: Step, place: Place): boolean {
  if (node.type !== "AwaitExpression")
    return node.type !== "CallExpression" && node.type !== "NewExpression";
  const callee = node.argument.type === "CallExpression" && node.argument.callee;
  if (!callee || callee.type !== "MemberExpression" || nameOf(callee.object) !== place.name)
    return true;
  return !REOPENING.test(nameOf(callee)) && !place.closers?.includes("releaseLock");
}

/** Where the nearest path from `start` leaves the function that passes none of `ends`. */
function lineOfLeaving(flow: Flow, start: Step, ends: Step[]): number | undefined {
  const lines = new Map<Step, number | undefined>();
  let found: number | undefined;
  explore(start, (step) => {
    if (ends.includes(step) || overwrites(step, start.place!)) return false;
    const carried = step.node.type === "CatchClause" ? undefined : lines.get(step);
    const line = step.kind === "leave" ? step.node.loc.start.line : carried;
    if (step.kind === "end") found = line ?? flow.node.loc.end.line;
    for (const next of step.next) if (!lines.has(next)) lines.set(next, line);
    return found === undefined;
  });
  return flow.node.type === "Program" ? undefined : found;
}

function examine(flow: Flow, debt: Debt, conditions: Conditions): Unpaid | undefined {
  const { start } = debt;
  if (!start) return debt;
  const place = start.place!;
  const mentions = flow.mentions(place);
  if (place.handedOff && !mentions.some((step) => isSureClose(step, place))) return undefined;
  if (place.needsNoClose || place.isVolatileIn(flow.node)) return undefined;
  const loans = mentions.filter((step) => isLoan(step, place));
  const ends = mentions.filter((step) => settles(step, place) && !loans.includes(step));
  const lose = () => ({ ...debt, leavesAt: lineOfLeaving(flow, start, ends) });
  if (!ends.length) return lose();
  // Code that may have kept it may be why a path does not close it. A rejection is no such choice.
  const mayBeKept =
    place.handedOff || loans.some(({ node }) => callWith(node)?.parent.type !== "AwaitExpression");
  // The paths on which the variable is empty or only lent owe nothing, and look like the others.
  if (debt.maybe || place.mayBeEmpty) return undefined;

  let lost = false;
  let rejection: Step | undefined;
  explore(start, (step) => {
    if (ends.includes(step)) return false;
    if (step.kind === "throw" && place.disposable && !mayLose(step, place))
      return step.next.filter(
        ({ kind, node }) => !(kind === "pass" && node.type === "CatchClause"),
      );
    if (step.kind === "throw" && !step.caught) rejection ??= step;
    lost ||= step.kind === "end" || overwrites(step, place);
    return !lost || (mayBeKept && !overwrites(step, place));
  });
  if (lost && !mayBeKept) return conditions.shares(ends, start) ? undefined : lose();
  return rejection && minds(flow, debt, ends) ? { ...debt, rejection } : undefined;
}

/** The guards and resources that some path neither ends nor passes on. */
export const findUnpaid = (flow: Flow, conditions: Conditions): Unpaid[] =>
  flow.debts.flatMap((debt) => examine(flow, debt, conditions) ?? []);
