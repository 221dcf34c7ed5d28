// Putting another value in the place of a whole one.
import type { Action } from "../errors/messages.js";
import { disown, fill } from "../core/contents.js";
import type { Handle } from "../core/handle.js";
import { moving } from "../core/move.js";
import { notify } from "../core/observer.js";
import { runSteps } from "../core/steps.js";
import { forgetView } from "../view/views.js";

/** Stores `next`, and drops the old value. */
export function assign<T>(handle: Handle<T>, next: T): void {
  overwrite(handle, next, "assign to");
}

/** Stores `next`, and returns the old value. */
export const replace = <T>(handle: Handle<T>, next: T): T =>
  overwrite(handle, next, "mutably borrow");

function overwrite<T>({ _cell: cell, _loan: loan }: Handle<T>, next: T, action: Action): T {
  loan.verify(action, "mutable");
  const { storage } = cell.rules;
  const clean = storage.admit(cell, next);
  const old = cell.value;
  const drops = action === "assign to";
  const steps = storage.planReplacement(cell, clean, drops ? [old] : []);
  loan.claim(action);
  if (drops) notify("assign", cell, loan);
  disown(cell);
  moving([clean], ([moved]) => fill(cell, moved));
  forgetView(loan, clean);
  runSteps(steps);
  return old;
}
