import { consumes, explore, overwrites, type Debt, type Flow, type Step } from "../flow/flow.js";
import type { Place } from "../flow/place.js";
import { isNullable } from "../flow/types.js";

/** Whether `step` ends what is in `place`, or leaves that to other code. */
function settles(step: Step, place: Place): boolean {
  if (step.kind === "assign") return !step.derived && step.sources.includes(place);
  return step.place === place && (consumes(step) || step.kind === "escape" || step.kind === "test");
}

function isUnpaid(flow: Flow, { start }: Debt): boolean {
  if (!start) return true;
  const place = start.place!;
  if (place.handedOff || place.isVolatileIn(flow.node)) return false;
  if (!flow.mentions(place).some((step) => settles(step, place))) return true;
  // The paths on which the variable is empty owe nothing, and cannot be told from the others.
  if (isNullable(place.type)) return false;

  let lost = false;
  explore(start, (step) => {
    if (settles(step, place)) return false;
    lost ||= step.kind === "end" || overwrites(step, place);
    return !lost;
  });
  return lost;
}

/** The guards and resources that some path neither ends nor passes on. */
export const findUnpaid = (flow: Flow): Debt[] => flow.debts.filter((debt) => isUnpaid(flow, debt));
