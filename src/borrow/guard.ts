import type { Handle, HandleClass } from "./handle.js";
import type { Cell } from "./cell.js";
import type { Loan } from "./loan.js";
import { hooks } from "./observer.js";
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

export function release(cell: Cell, loan: Loan): void {
  hooks.observer?.("release", cell, loan);
  loan.release();
}

/** The guard class for a reference class. */
export function guarded<R extends Handle>(Reference: HandleClass<R>): HandleClass<Guard<R>> {
  return class Guard extends (Reference as HandleClass<Handle>) {
    release() {
      release(this._cell, this._loan);
    }
    [DISPOSE]() {
      release(this._cell, this._loan);
    }
  } as never;
}
