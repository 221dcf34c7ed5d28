import { expectFunction } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import { Call } from "../core/call.js";
import { release, type Guard } from "../core/guard.js";
import { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { notifyBorrow } from "../core/observer.js";
import { isThenable, NativePromise } from "../core/promises.js";
import { reuseGuard } from "../core/reuse.js";
import type { OwnerState } from "./owner.js";

/**
 * The guards that are held on an owner.
 *
 * @group Borrowing
 */
export interface Borrows {
  /** The number of shared guards. */
  readonly shared: number;
  /** Whether a mutable guard is held. */
  readonly mutable: boolean;
}

/** The guards of an owner, whose shared and mutable reference types are `R` and `M`. */
export abstract class Lender<R, M, V = unknown> extends Handle<V> {
  /** @internal Makes the reference for `loan`. */
  abstract _reference(loan: Loan, mode: Mode): Handle;

  /** @internal As `_reference`, with `release()`. */
  abstract _releasable(loan: Loan, mode: Mode): Handle;

  /** @internal The loan that counts the guards. */
  _lender(): Loan {
    return this._loan;
  }

  /** @internal */
  _guard(mode: Mode): Loan {
    const loan = reuseGuard(this._cell, this._loan, mode) ?? this._loan.guard(mode);
    notifyBorrow(mode, this._cell, loan);
    return loan;
  }

  /** The guards that are held now. References are not counted. Never throws. */
  get borrows(): Borrows {
    return this._lender().guards;
  }

  /**
   * Takes a shared guard. Any number can be held at once.
   *
   * @throws E0382 if this owner is dead, E0502 under a mutable guard.
   * @rust `RefCell::borrow`
   * @example
   * ```ts
   * using point = own({ x: 1 });
   * using reader = point.borrow();
   * point.value.x = 2; // throws E0502
   * ```
   */
  borrow(): Guard<R> {
    return this._releasable(this._guard("shared"), "shared") as never;
  }

  /**
   * Takes the one mutable guard.
   *
   * @throws E0382 if this owner is dead, E0499 under a mutable guard, E0502 under a shared one.
   * @rust `RefCell::borrow_mut`
   * @example
   * ```ts
   * using point = own({ x: 1 });
   * using writer = point.borrowMut();
   * writer.value.x = 2;
   * point.borrowMut(); // throws E0499
   * ```
   */
  borrowMut(): Guard<M> {
    return this._releasable(this._guard("mutable"), "mutable") as never;
  }

  /**
   * As `borrow()`, but gives `undefined` under a mutable guard.
   *
   * @throws E0382 if this owner is dead.
   * @rust `RefCell::try_borrow`
   */
  tryBorrow(): Guard<R> | undefined {
    this._loan.check();
    return this._lender().isTaken("shared") ? undefined : this.borrow();
  }

  /**
   * As `borrowMut()`, but gives `undefined` under any guard.
   *
   * @throws E0382 if this owner is dead.
   * @rust `RefCell::try_borrow_mut`
   */
  tryBorrowMut(): Guard<M> | undefined {
    this._loan.check();
    return this._lender().isTaken("mutable") ? undefined : this.borrowMut();
  }

  /**
   * Calls `fn` under a shared guard and returns its result. If that is a promise, the guard is held
   * until it settles.
   *
   * @throws E0382 if this owner is dead, E0502 under a mutable guard.
   * @rust `f(&x)`
   * @example
   * ```ts
   * using list = own([1, 2, 3]);
   * list.with((l) => l.value.length); // => 3
   * ```
   */
  with<U>(fn: (reference: R) => U): U {
    return lendTo(this, "shared", fn);
  }

  /**
   * Calls `fn` under the mutable guard and returns its result. If that is a promise, the guard is
   * held until it settles.
   *
   * @throws E0382 if this owner is dead, E0499 under a mutable guard, E0502 under a shared one.
   * @rust `f(&mut x)`
   * @example
   * ```ts
   * using list = own([1, 2, 3]);
   * const task = list.withMut(async (l) => l.value.push(await Promise.resolve(4)));
   * list.borrow(); // throws E0502
   * await task;
   * ```
   */
  withMut<U>(fn: (reference: M) => U): U {
    return lendTo(this, "mutable", fn);
  }
}

function lendTo<U>(owner: Lender<unknown, unknown>, mode: Mode, fn: (reference: never) => U): U {
  expectFunction("fn", fn);
  const reference = owner._reference(owner._guard(mode), mode);
  const done = () => release(reference);
  let pending = false;
  try {
    const result = fn(reference as never);
    pending = isThenable(result);
    if (!pending) return result;
    const call = new Call();
    reference._loan.node.attach().call = call;
    return call.follow(NativePromise.resolve(result), done) as U;
  } finally {
    if (!pending) done();
  }
}

/**
 * What is left of an owner behind a shared borrow, beside the methods of its reference type `R`.
 */
export interface SharedOwner<O, R> {
  readonly state: OwnerState;
  readonly borrows: Borrows;
  clone(): O;
  borrow(): Guard<R>;
  tryBorrow(): Guard<R> | undefined;
  with<U>(fn: (reference: R) => U): U;
}
