import type { Mode } from "../errors/messages.js";
import { here, settings, type Site } from "../errors/site.js";
import type { Cell, Holder } from "./cell.js";
import type { Loan } from "./loan.js";

/**
 * A step in the life of a value. `take` is the end of an owner that hands its value back.
 *
 * @group Testing
 */
export type EventKind =
  "own" | "move" | "borrow" | "borrowMut" | "release" | "assign" | "take" | "drop";

export interface Observer {
  /** Told of each step before the cell is emptied. `loan` is the guard, or else the owner's root. */
  event(kind: EventKind, cell: Cell, loan: Loan, site: Site): void;
  /** Told that the value in `cell` may be given an owner. */
  stored(cell: Cell): void;
  /** Told that `cell` is empty, and stands for one that held `value`. */
  emptied(cell: Cell, value: unknown): void;
  /** Told of a wait for the lock in `cell`. Gives `grant`, bound to the task that is waiting. */
  waiting(cell: Cell, root: Loan, grant: () => void): () => void;
}

/** Lets a test runner show a failed assertion on something that has ended since. */
export interface Printing {
  isRunnerCalling(): boolean;
  /** Whether the caller is the part of a runner that formats values. */
  isPrinterCalling(): boolean;
  /** What an empty cell held, if that was under a check. */
  remainsOf(cell: Cell): unknown;
  /** What a handle held last. */
  lastContents(handle: Holder): unknown;
  /** The same as text, with the handle's class. */
  lastText(handle: Holder): string;
}

/** All that the core knows of testing. While it is unset, an event costs one field test. */
export const hooks: { observer?: Observer; printing?: Printing } = { observer: undefined };

/** Whether each step has to be traced or reported, which rules the short cuts out. */
export const isObserved = (): boolean => settings.trace === true || hooks.observer !== undefined;

export function notify(kind: EventKind, cell: Cell, loan: Loan, site?: Site): void {
  hooks.observer?.event(kind, cell, loan, site ?? here());
}

export const notifyBorrow = (mode: Mode, cell: Cell, guard: Loan, site?: Site): void =>
  notify(mode === "mutable" ? "borrowMut" : "borrow", cell, guard, site);
