import type { Handle, HandleClass } from "./handle.js";
import { notify } from "./observer.js";
import { shelveGuard } from "./reuse.js";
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

export function release(guard: Handle): void {
  if (!shelveGuard(guard)) releaseInFull(guard);
}

function releaseInFull(guard: Handle): void {
  // A guard with a purpose has been taken over, and is released by what took it.
  if (guard._loan.node.attached?.purpose) return;
  notify("release", guard._cell, guard._loan);
  guard._loan.release();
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
