import type { Mode } from "../errors/messages.js";
import type { Loan } from "./loan.js";

/**
 * Runs `work` under a guard of `loan`. A method does so while it calls the user's code or reads an
 * argument, so that neither can change the value under it.
 */
export function hold<R>(loan: Loan, mode: Mode, work: (guard: Loan) => R): R {
  const guard = loan.guard(mode);
  try {
    const result = work(guard);
    // The end of a scope is the one thing that a guard cannot refuse.
    guard.check();
    return result;
  } finally {
    guard.release();
  }
}
