// `borrowsFrom`: the guard that a resource holds on what it was made from.
import { badArgument } from "../errors/arguments.js";
import { borrowedByResource } from "../errors/resources.js";
import type { Cell, Lease } from "../core/cell.js";
import { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { notify } from "../core/observer.js";
import { isOptional, stateOf } from "../view/state.js";
import type { Lender } from "../owned/lender.js";

function leaseOf(cell: Cell, loan: Loan, name: string): Lease {
  loan.node.attach().purpose = borrowedByResource(name);
  return {
    loan,
    end() {
      notify("release", cell, loan);
      loan.release();
    },
    renew: () => borrow(cell, loan, name),
  };
}

function borrow(cell: Cell, lender: Loan, name: string): Lease {
  const loan = lender.guard("shared");
  notify("borrow", cell, loan);
  return leaseOf(cell, loan, name);
}

/** Borrows from `source` for the resource called `name`, or takes it over if it is a guard. */
export function lease(source: unknown, name: string): Lease {
  const view = stateOf(source);
  // Without debug there is no such view, and so nothing to borrow from.
  if (view && !isOptional(view)) return borrow(view.cell, view.loan, name);
  // A lock's value is reached only through its guard, and a `Weak` keeps nothing alive.
  if (!(source instanceof Handle) || (source._role === "owner" && !("borrow" in source)))
    badArgument("options.borrowsFrom", "an owner that lends, a reference or a guard", source);
  const { _cell: cell, _loan: loan } = source as Handle;
  loan.check();
  if (source._role === "owner") {
    const guard = (source as Lender<unknown, unknown>).borrow() as unknown as Handle;
    return leaseOf(guard._cell, guard._loan, name);
  }
  return "release" in source && !loan.node.attached?.purpose
    ? leaseOf(cell, loan, name)
    : borrow(cell, loan, name);
}
