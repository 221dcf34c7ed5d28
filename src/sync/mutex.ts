import { notConstructible } from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import type { Guard } from "../core/guard.js";
import { implement, type ownershipBrand } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import type { sharedForm } from "../view/readonly.js";
import type { Owned, RefMut } from "../owned/handles.js";
import { Droppable, Owner } from "../owned/owner.js";
import { adopt, newUncopied, type OwnOptions } from "../data/own.js";
import { acquire, acquireFor, tryAcquire, type LockOptions } from "./acquire.js";
import { around, Lock, type Ends } from "./lock.js";

export interface Mutex<T> extends Owner<T>, Droppable<T>, Lock<T> {}

/**
 * An owner whose value one task at a time can reach. Where a guard would throw, a lock waits, and
 * waiters are served in order of arrival. It can be locked through a shared borrow or an {@link Rc}.
 * It is not reentrant, and a throw does not poison it.
 *
 * @rust `tokio::sync::Mutex`
 * @group Locks
 * @example
 * ```ts
 * using balance = Mutex.new(100);
 * async function withdraw(amount: number) {
 *   using held = await balance.lock();
 *   if (held.value < amount) return false;
 *   await Promise.resolve();
 *   held.value -= amount;
 *   return true;
 * }
 * await Promise.all([withdraw(70), withdraw(70)]); // => [true, false]
 * ```
 */
export class Mutex<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Mutex";
  /** @hidden */
  declare readonly [sharedForm]: Omit<Mutex<T>, Ends>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    if (loan?.idle === undefined) throw notConstructible("Mutex.new(value)");
    this._cell = cell as Cell<T>;
    this._loan = loan;
  }

  /**
   * Puts `value` behind a lock. The options are those of {@link own}, without `copy`.
   *
   * @throws E0382 if `value` is a resource that already has an owner.
   * @rust `Mutex::new`
   */
  static new<T>(value: T, options: Omit<OwnOptions<T>, "copy"> = {}): Mutex<T> {
    return around<Mutex<T>>(Mutex, newUncopied(value, options));
  }

  /**
   * Moves `owner` in, with all its options.
   *
   * @throws E0382 if the owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `Mutex::from`
   */
  static from<T>(owner: Owned<T>): Mutex<T> {
    return around<Mutex<T>>(Mutex, adopt(owner));
  }

  /**
   * Waits for the one guard.
   *
   * @throws E0382 if this lock is dead, E0597 if its scope ends during the wait; as rejections.
   * @rust `Mutex::lock`
   */
  lock(options?: LockOptions): Promise<Guard<RefMut<T>>> {
    return acquire(this, "mutable", options);
  }

  /**
   * As `lock()`, but gives `undefined` where that would wait.
   *
   * @throws E0382 if this lock is dead.
   * @rust `Mutex::try_lock`
   */
  tryLock(): Guard<RefMut<T>> | undefined {
    return tryAcquire(this, "mutable");
  }

  /**
   * Waits as `lock()` does, calls `fn`, and releases the guard once its result has settled.
   *
   * @throws E0382 if this lock is dead, E0597 if its scope ends during the wait; as rejections.
   * @rust `f(&mut *lock.lock().await)`
   */
  withLock<U>(fn: (reference: RefMut<T>) => U, options?: LockOptions): Promise<Awaited<U>> {
    return acquireFor(this, "mutable", fn, options);
  }
}
implement(Mutex, "Mutex", "owner", Owner, Droppable, Lock);
