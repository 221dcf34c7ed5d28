import { badArgument } from "../errors/arguments.js";
import { Cell, disown, expectUnowned, isObject, markOwned } from "../borrow/cell.js";
import { destructorsOf, ownersIn, planDrop } from "../borrow/drop.js";
import { kindOf, walk } from "../borrow/graph.js";
import type { Handle } from "../borrow/handle.js";
import { Loan } from "../borrow/loan.js";
import { hooks } from "../borrow/observer.js";
import { runSteps, type Step } from "../borrow/steps.js";
import { admit, moveIn } from "../view/store.js";

/** The name of a value that was given none: its class, where it has one. */
export const nameOf = (value: unknown): string =>
  (isObject(value) && kindOf(value) !== "Object" && value.constructor?.name) || "value";

/** Checks that `value` may become the whole content of `cell`, and returns it free of views. */
export function prepare<T>(cell: Cell, value: T): T {
  const [clean] = admit(cell, [value]);
  if (clean !== cell.value) expectUnowned(clean, cell.rules.name);
  if (cell.rules.copy) {
    walk(
      clean,
      (node) =>
        Array.isArray(node) ||
        badArgument("value", "a primitive or a tuple of them to be Copy", node),
    );
  }
  return clean;
}

export function fill(cell: Cell, value: unknown): void {
  cell.value = value;
  if (isObject(value) && destructorsOf(cell).some(Boolean)) markOwned(value);
}

/** Puts `next` in the cell and returns the old value, after dropping it if `drops` is set. */
export function replace<T>({ _cell: cell, _loan: loan }: Handle<T>, next: T, drops: boolean): T {
  const action = drops ? "assign to" : "mutably borrow";
  loan.verify(action, true, true);
  const clean = prepare(cell, next);
  const old = cell.value;
  let steps: Iterable<Step> = [];
  if (drops && (isObject(old) || cell.rules.drop || cell.rules.dropAsync)) {
    // What the new value takes over from the old one lives on.
    const kept = new Set<unknown>();
    ownersIn(clean, kept);
    // The old value drops under a stand-in owner, as the real one lives on.
    const standIn = { _cell: new Cell(old, cell.rules), _loan: new Loan(loan.name) } as Handle;
    if (!kept.has(old)) steps = planDrop([standIn], "drop", false, kept);
  }
  loan.claim(action);
  if (drops) hooks.observer?.("assign", cell, loan);
  disown(old);
  fill(cell, moveIn(clean));
  runSteps(steps);
  return old;
}
