import { guardIsHeld } from "../errors/messages.js";
import type { Holder } from "./cell.js";
import { planDrop } from "./drop.js";
import type { Loan } from "./loan.js";
import { expectOwner } from "./move.js";
import { isInert } from "./objects/inert.js";
import { isThenable, NativePromise } from "./promises.js";
import { runSteps, runStepsAsync, type Step } from "./steps.js";

/** A call that ends a value in place of its destructor. */
export interface EndingCall {
  readonly key: PropertyKey;
  readonly run: Step;
  /** Whether the owners nested in the value may have async destructors. */
  readonly async: boolean;
  /** Runs if the call fails, and says whether it has taken the rest of the drop over. */
  readonly recover?: () => boolean | Promise<boolean>;
  /** Whether a thenable result may be replaced by another promise, just to learn of its failure. */
  readonly mayFollow?: (result: unknown) => boolean;
}

/** Whether no guard is held on `loan`, but for awaited calls of the resource's own methods. */
export const isFreeToEnd = (loan: Loan): boolean =>
  loan.heldGuards().every(({ attached }) => attached?.purpose && attached.call?.isAwaited);

/**
 * Drops `owner` by `call`, and gives what that gives. If it is a promise, the rest of the drop waits
 * for it, and the calls in flight are left to the resource, whose close may drain or cancel them.
 */
export function dropByCall(owner: Holder, call: EndingCall): unknown {
  const { _cell: cell, _loan: loan } = owner;
  expectOwner(loan, "drop");
  if (!isFreeToEnd(loan)) loan.verify("drop", "mutable");
  const inFlight = loan.heldGuards().map(({ attached }) => attached!);
  const isOnlyStep = !cell.lease && isInert(cell.value);
  const steps = planDrop([owner], { async: call.async, by: call }) as Generator<Step>;
  let result: unknown;
  try {
    result = (steps.next().value as Step)();
  } catch (error) {
    if (call.recover?.()) throw error;
    runSteps(steps, [error]);
  }
  if (!isThenable(result)) {
    for (const held of inFlight) held.call!.reject(guardIsHeld("drop", loan.name, "shared", held));
    runSteps(steps);
    return result;
  }
  if (isOnlyStep && !call.mayFollow?.(result)) return result;
  return NativePromise.resolve(result).then(
    (value) => runStepsAsync(steps).then(() => value),
    async (error: unknown) => {
      if (await call.recover?.()) throw error;
      return runStepsAsync(steps, [error]);
    },
  );
}
