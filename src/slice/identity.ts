// One handle gives one view of each element, also to the callbacks of a method that then writes.
import type { Handle } from "../core/handle.js";
import { hold } from "../core/hold.js";
import type { Attachments, Loan } from "../core/loan.js";
import { share } from "../core/share.js";
import { stateOf } from "../view/state.js";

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

  const earlier = [loan.sharedChild?.attached, cell.lastRead];
  loan.write();
  return hold(loan, "mutable", (guard) => {
    const shared = share(guard);
    const attached = shared.viewKeeper.attach();
    cell.lastRead = attached;
    attached.reuseView = (value, fresh) => takeOver(earlier, value, fresh);
    try {
      return read(shared);
    } finally {
      attached.reuseView = undefined;
    }
  });
}

/** The view of `value` among the `earlier` ones, which from now on answers to the loan of `fresh`. */
function takeOver(earlier: (Attachments | undefined)[], value: object, fresh: object): object {
  for (const attached of earlier) {
    const old = attached?.view?.bare === value ? attached.view.proxy : attached?.views?.get(value);
    if (!old) continue;
    const state = stateOf(old);
    if (state) Object.assign(state, { loan: stateOf(fresh)!.loan });
    // An owner that is nested in the value is seen as a handle.
    else Object.assign(old, fresh);
    return old;
  }
  return fresh;
}
