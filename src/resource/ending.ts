// The methods that the options name as ending a resource, and what follows when one fails.
import type { Rules } from "../core/cell.js";
import { fill } from "../core/contents.js";
import { asyncDestructorOf, destructorOf } from "../core/destructor.js";
import { dropByCall, type EndingCall } from "../core/drop-by-call.js";
import { planDrop } from "../core/drop.js";
import * as Flag from "../core/flags.js";
import { notify } from "../core/observer.js";
import { NativePromise } from "../core/promises.js";
import { runStepsAsync } from "../core/steps.js";
import { endingCall, type Invoker } from "../view/invoke.js";
import { isReplaceable } from "../view/promises.js";
import type { Viewed } from "../view/state.js";

/** Gives the function that undoes the coming drop of what `view` shows. Its borrows stay ended. */
function undoing({ cell, loan }: Viewed): () => void {
  const { value, lease } = cell;
  const { attached } = loan;
  const flags = loan.flags & ~Flag.Lent;
  return () => {
    const { site } = loan.ending!;
    Object.assign(loan, { flags, attached, ending: undefined });
    fill(cell, value);
    cell.lease = lease;
    notify("own", cell, loan, site);
  };
}

/** `rules`, with destructors whose errors are ignored. */
const quiet = (rules: Rules, sample: unknown): Rules => ({
  ...rules,
  drop:
    destructorOf({ value: sample, rules }) &&
    ((value) => {
      try {
        destructorOf({ value, rules })?.();
      } catch {
        // The error that matters is that of the failed call, which its caller has had.
      }
    }),
  async dropAsync(value) {
    try {
      await asyncDestructorOf({ value, rules })?.();
    } catch {
      // As above.
    }
  },
});

/** Drops what `view` shows by `call`, whose promise is followed if it can be replaced. */
const endBy = ({ cell, loan }: Viewed, call: EndingCall): unknown =>
  dropByCall({ _cell: cell, _loan: loan }, { ...call, mayFollow: isReplaceable });

/** Is the named destructor. One that fails has not closed, so the owner lives on. */
export const closes =
  (options: { async: boolean }): Invoker =>
  (view, method, args, key) => {
    const undo = undoing(view);
    let hasLeftScope = false;
    const recover = () => {
      if (!hasLeftScope) undo();
      return !hasLeftScope;
    };
    const result = endBy(view, { ...endingCall(view, method, args, key), ...options, recover });
    view.loan.ending!.leaveScope = () => {
      hasLeftScope = true;
      return undefined;
    };
    return result;
  };

/** Is listed in `consumes`. If it fails the destructor is still due, as when Rust's `commit(self)` does. */
export const consumes =
  (options: { async: boolean }): Invoker =>
  (view, method, args, key) => {
    const { cell, loan, bare } = view;
    const undo = undoing(view);
    let hasLeftScope = false;
    const recover = () => {
      undo();
      cell.rules = quiet(cell.rules, bare);
      if (!hasLeftScope) return true;
      return runStepsAsync(planDrop([{ _cell: cell, _loan: loan }], { async: true })).then(
        () => true,
      );
    };
    const result = endBy(view, { ...endingCall(view, method, args, key), ...options, recover });
    if (!isReplaceable(result)) return result;
    // `await using` waits on a promise of its own, so that a rejection which nothing handles is reported.
    let finish: () => void;
    const finished = new NativePromise<void>((resolve) => (finish = resolve));
    loan.ending!.leaveScope = () => {
      hasLeftScope = true;
      return finished;
    };
    return result.finally(() => finish());
  };
