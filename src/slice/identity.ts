// One handle gives one view of each element, also to the callbacks of a method that then writes.
import type { Handle } from "../core/handle.js";
import { hold } from "../core/hold.js";
import type { Loan } from "../core/loan.js";
import { share } from "../core/share.js";

/** The shared borrow through which `list` gives its elements to read. */
export function shareElements({ _cell: cell, _loan: loan }: Handle): Loan {
  const shared = share(loan);
  cell.lastRead = shared.viewKeeper.attach();
  return shared;
}

/**
 * Runs `read` under the mutable guard of `list`, with a shared borrow for its elements. The guard has
 * ended every earlier borrow, but a view of an element that is given again is the same one.
 */
export function readBeforeWrite<R>(list: Handle, read: (loan: Loan) => R): R {
  const { _cell: cell, _loan: loan } = list;

  const earlier = [loan.lentViews, cell.lastRead];
  loan.write();
  return hold(loan, "mutable", (guard) => {
    const shared = share(guard);
    const attached = shared.viewKeeper.attach();
    cell.lastRead = attached;
    attached.earlier = earlier;
    try {
      return read(shared);
    } finally {
      attached.earlier = undefined;
    }
  });
}
