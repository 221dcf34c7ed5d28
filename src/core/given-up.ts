// In Rust, a future that is given up is dropped, and that is no error. Here a call counts as given up
// when its owner ends while something awaits it: the error then goes to whoever is waiting.
import type { Call } from "./call.js";
import type { Loan } from "./loan.js";

/** Whether `guard` is held for an awaited call, or by the code which such a call runs. */
export function isHeldForAwaitedCall(guard: Loan): boolean {
  let loan: Loan | undefined = guard;
  while (loan && !loan.attached?.call) loan = loan.parent;
  return !!loan?.attached!.call!.isAwaited;
}

/** The calls that hold `guards`, and those that wait for a guard of `root`. */
export const callsOf = (root: Loan, guards: Loan[]): Call[] =>
  guards.flatMap((guard) => guard.attached?.call ?? []).concat(root.attached?.queue?.calls() ?? []);
