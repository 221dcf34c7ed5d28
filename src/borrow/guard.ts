import type { Handle, HandleClass } from "./handle.js";
import type { Cell } from "./cell.js";
import { endedLoan, type Loan } from "./loan.js";
import { hooks, isWatched } from "./observer.js";
import { DISPOSE } from "./symbols.js";

/**
 * What a {@link Guard} adds to its reference type.
 *
 * @group Borrowing
 */
export interface Releasable {
  /**
   * Ends the borrow and all that derives from it. Releasing twice does nothing.
   *
   * @rust `drop(guard)`
   */
  release(): void;
  /**
   * Releases the guard at the end of its `using` block.
   *
   * @rust `Drop::drop`
   */
  [Symbol.dispose](): void;
}

/**
 * A counted borrow: until it is released, every conflicting operation throws. Only the guard has
 * `release()`, so a function that takes the reference type cannot end its caller's borrow.
 *
 * @rust `std::cell::Ref` and `RefMut`
 * @group Borrowing
 * @example
 * ```ts
 * using list = own([1, 2, 3]);
 * {
 *   using reader = list.borrow();
 *   list.borrowMut(); // throws E0502
 * }
 * list.withMut((l) => l.value.push(4));
 * ```
 */
export type Guard<R> = R & Releasable;

/** The loan of a new guard of `root`, if the spare one will do. */
export function reuse(cell: Cell, root: Loan, mutable: boolean): Loan | undefined {
  const { spare } = cell;
  if (spare === undefined || isWatched() || !root.reattach(spare, mutable)) return undefined;
  cell.spare = undefined;
  return spare;
}

export function release(guard: Handle): void {
  const { _cell: cell, _loan: loan } = guard;
  if (isWatched() || !loan.detach()) {
    hooks.observer?.("release", cell, loan);
    return loan.release();
  }
  cell.spare = loan;
  guard._loan = cell.released ??= endedLoan(loan.name, "release");
}

function releaseThis(this: Handle): void {
  release(this);
}

/**
 * Makes a subclass of a reference class its guard class. Each is written out, as the constructors of
 * classes from one factory would share, and spoil, the engine's type feedback.
 */
export function guarded<R extends Handle>(Subclass: HandleClass<R>): HandleClass<Guard<R>> {
  const method = { value: releaseThis, writable: true, configurable: true };
  Object.defineProperties(Subclass.prototype, { release: method, [DISPOSE]: method });
  return Subclass as HandleClass<Guard<R>>;
}
