import { notConstructible } from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import type { Guard } from "../core/guard.js";
import { implement, type ownershipBrand } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import type { sharedForm } from "../view/readonly.js";
import type { Owned, Ref, RefMut } from "../owned/handles.js";
import { Droppable, Owner } from "../owned/owner.js";
import { adopt, newUncopied, type OwnOptions } from "../data/own.js";
import { acquire, acquireFor, tryAcquire, type LockOptions } from "./acquire.js";
import { around, Lock, type Ends } from "./lock.js";

export interface RwLock<T> extends Owner<T>, Droppable<T>, Lock<T> {}

/**
 * An owner whose value many readers or one writer can reach. Waiters are served in order of arrival,
 * so a waiting writer holds back later readers. In all else it is as a {@link Mutex}.
 *
 * @rust `tokio::sync::RwLock`
 * @group Locks
 * @example
 * ```ts
 * using routes = RwLock.new(["/"]);
 * const reader = await routes.read();
 * const written = routes.withWrite((r) => r.value.push("/about"));
 * routes.tryRead(); // => undefined
 * reader.release();
 * await written; // => 2
 * ```
 */
export class RwLock<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "RwLock";
  /** @hidden */
  declare readonly [sharedForm]: Omit<RwLock<T>, Ends>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    if (loan?.idle === undefined) throw notConstructible("RwLock.new(value)");
    this._cell = cell as Cell<T>;
    this._loan = loan;
  }

  /**
   * Puts `value` behind a lock. The options are those of {@link own}, without `copy`.
   *
   * @throws E0382 if `value` is a resource that already has an owner.
   * @rust `RwLock::new`
   */
  static new<T>(value: T, options: Omit<OwnOptions<T>, "copy"> = {}): RwLock<T> {
    return around<RwLock<T>>(RwLock, newUncopied(value, options));
  }

  /**
   * Moves `owner` in, with all its options.
   *
   * @throws E0382 if the owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `RwLock::from`
   */
  static from<T>(owner: Owned<T>): RwLock<T> {
    return around<RwLock<T>>(RwLock, adopt(owner));
  }

  /**
   * Waits for a shared guard, of which any number can be held.
   *
   * @throws E0382 if this lock is dead, E0597 if its scope ends during the wait; as rejections.
   * @rust `RwLock::read`
   */
  read(options?: LockOptions): Promise<Guard<Ref<T>>> {
    return acquire(this, "shared", options);
  }

  /**
   * As `read()`, but gives `undefined` where that would wait.
   *
   * @throws E0382 if this lock is dead.
   * @rust `RwLock::try_read`
   */
  tryRead(): Guard<Ref<T>> | undefined {
    return tryAcquire(this, "shared");
  }

  /**
   * Waits as `read()` does, calls `fn`, and releases the guard once its result has settled.
   *
   * @throws E0382 if this lock is dead, E0597 if its scope ends during the wait; as rejections.
   * @rust `f(&*lock.read().await)`
   */
  withRead<U>(fn: (reference: Ref<T>) => U, options?: LockOptions): Promise<Awaited<U>> {
    return acquireFor(this, "shared", fn, options);
  }

  /**
   * Waits for the one mutable guard.
   *
   * @throws E0382 if this lock is dead, E0597 if its scope ends during the wait; as rejections.
   * @rust `RwLock::write`
   */
  write(options?: LockOptions): Promise<Guard<RefMut<T>>> {
    return acquire(this, "mutable", options);
  }

  /**
   * As `write()`, but gives `undefined` where that would wait.
   *
   * @throws E0382 if this lock is dead.
   * @rust `RwLock::try_write`
   */
  tryWrite(): Guard<RefMut<T>> | undefined {
    return tryAcquire(this, "mutable");
  }

  /**
   * Waits as `write()` does, calls `fn`, and releases the guard once its result has settled.
   *
   * @throws E0382 if this lock is dead, E0597 if its scope ends during the wait; as rejections.
   * @rust `f(&mut *lock.write().await)`
   */
  withWrite<U>(fn: (reference: RefMut<T>) => U, options?: LockOptions): Promise<Awaited<U>> {
    return acquireFor(this, "mutable", fn, options);
  }
}
implement(RwLock, "RwLock", "owner", Owner, Droppable, Lock);
