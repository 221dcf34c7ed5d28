import { behindBorrow, type Action, type Ending } from "../errors/messages.js";
import { here } from "../errors/site.js";
import { Cell, vacate } from "./cell.js";
import { copyGraph } from "./graph.js";
import { rebuild, type Handle } from "./handle.js";
import { endedLoan, Loan } from "./loan.js";
import { hooks, isWatched } from "./observer.js";

/** What a dead owner points at, so that it keeps nothing of its value alive. */
const EMPTY = new Cell(undefined, { name: "" });

/** Throws unless `owner` may be moved or dropped. Changes nothing. */
export function expectMovable({ _loan: loan }: Handle, action: Action): void {
  if (loan.idle) return;
  loan.check();
  if (loan.extras?.links) throw behindBorrow(action, loan.name, loan.extras.site);
  if (action !== "leave scope") loan.verify(action, true, true);
}

/** Ends an owner and all its borrows. */
export function kill(owner: Handle, ending: Ending): void {
  owner._loan.end(ending);
  owner._cell = EMPTY;
  if (ending.action === "leave scope") {
    // What was borrowed or viewed has outlived a scope; the owner itself is simply dropped.
    owner._loan = endedLoan(owner._loan.name, "drop", ending.site);
  }
}

/** Passes the value to a new owner. */
export const move = <H extends Handle>(owner: H): H => moveIdle(owner) ?? moveInFull(owner);

/** An idle loan goes along with the value, and the old handles share one that has ended. */
function moveIdle<H extends Handle>(owner: H): H | undefined {
  const { _cell: cell, _loan: loan } = owner;
  if (!loan.idle || isWatched() || (cell.moved === undefined && cell.rules.copy)) return undefined;
  owner._cell = EMPTY;
  owner._loan = cell.moved ??= endedLoan(loan.name, "move");
  return rebuild(owner, cell, loan);
}

function moveInFull<H extends Handle>(owner: H): H {
  const { _cell: cell, _loan: loan } = owner;
  if (cell.rules.copy) {
    loan.read();
    return born(
      rebuild(
        owner,
        new Cell(
          copyGraph(cell.value, () => undefined),
          cell.rules,
        ),
        new Loan(loan.name),
      ),
    );
  }
  expectMovable(owner, "move");
  kill(owner, { action: "move", site: here() });
  const next = rebuild(owner, cell, new Loan(loan.name));
  hooks.observer?.("move", cell, next._loan, loan.ending!.site);
  return next;
}

/** Ends an owner and hands its value back without dropping it. */
export function take<V>(owner: Handle<V>): V {
  const cell = owner._cell;
  const site = here();
  expectMovable(owner, "move");
  hooks.observer?.("take", cell, owner._loan, site);
  kill(owner, { action: "move", site });
  return vacate(cell);
}

/** Announces the first owner of a value. */
export function born<H extends Handle>(owner: H): H {
  hooks.observer?.("own", owner._cell, owner._loan);
  return owner;
}
