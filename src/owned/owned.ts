import { movedOutOfDrop, notConstructible, type Mode } from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import type { Guard } from "../core/guard.js";
import { implement, type Handle, type ownershipBrand } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { expectMovable, move, take } from "../core/move.js";
import { reuseGuard } from "../core/reuse.js";
import type { sharedForm } from "../view/readonly.js";
import { Lender, type SharedOwner } from "./lender.js";
import {
  Droppable,
  Owner,
  type OwnerKind,
  type ownershipKind,
  type OwnerState,
  type SyncDrop,
} from "./owner.js";
import {
  RefGuard,
  valueGuard,
  ValueMethods,
  ValueMutMethods,
  valueReference,
  type Ref,
  type RefMut,
} from "./ref.js";

export interface Owned<T, K extends OwnerKind = OwnerKind>
  extends Owner<T>, Lender<Ref<T>, RefMut<T>, T>, ValueMutMethods<T> {
  /**
   * Runs the destructor now, and then drops the owners nested in the value.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @throws `TypeError` if one of them has only an async destructor.
   * @rust `std::mem::drop`
   * @group Methods
   */
  drop: SyncDrop<K>;
  /**
   * Drops the value at the end of a `using` block, unless it was moved or dropped before.
   *
   * @throws E0597 under a guard, after the destructor has run and the guard has ended.
   * @rust `Drop::drop`
   * @group Methods
   */
  [Symbol.dispose]: SyncDrop<K>;
}

/**
 * The one owner of a value, made by {@link own} or {@link resource}. It lends the value, passes it on, and drops it
 * exactly once.
 *
 * @typeParam T - The value.
 * @typeParam K - Whether it is Copy, or which destructor it has. `own` and `resource` infer it.
 * @rust `Box<T>`
 * @group Ownership
 * @example
 * ```ts
 * using config = own({ retries: 3 });
 * config.withMut((c) => c.value.retries++);
 * using next = config.move();
 * config.value; // throws E0382
 * ```
 */
export class Owned<T, K extends OwnerKind = OwnerKind> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Owned";
  /** @hidden */
  declare readonly [ownershipKind]: K;
  /** @hidden */
  declare readonly [sharedForm]: Ref<T> & SharedOwner<Owned<T, K>, Ref<T>>;

  /** @hidden */
  constructor(cell: Cell<T>, loan: Loan) {
    if (loan?.idle === undefined) throw notConstructible("own(value)");
    this._cell = cell;
    this._loan = loan;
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
  borrow(): Guard<Ref<T>> {
    // As every owner's, but with type feedback of its own, which lets the engine inline it.
    return new RefGuard(
      this._cell,
      reuseGuard(this._cell, this._loan, "shared") ?? this._guard("shared"),
    ) as Guard<Ref<T>>;
  }

  /**
   * Ends the owner and returns the bare value, without running its destructor.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `*boxed`
   * @example
   * ```ts
   * const list = own([1, 2]);
   * list.intoInner(); // => [1, 2]
   * list.state; // => "moved"
   * ```
   */
  intoInner(): T {
    return take<T>(this._cell.rules.copy ? move(this) : this);
  }

  /**
   * Ends the owner of a plain object or a tuple, and gives an owner for each field. A field that is an
   * owner comes as it is. Each is the caller's to drop.
   *
   * @throws E0509 if the value has a destructor, `TypeError` if it has no fields.
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `let S { a, b } = s;`
   * @example
   * ```ts
   * const user = own({ name: RustString.from("Ferris"), age: 9 });
   * const { name, age } = user.intoFields();
   * name.len() + age.value; // => 15
   * user.value; // throws E0382
   * ```
   */
  intoFields(): {
    [F in keyof T]: T[F] extends { readonly state: OwnerState; move(): unknown }
      ? T[F]
      : Owned<T[F]>;
  } {
    const { _cell: cell, _loan: loan } = this;
    const { name, storage, copy } = cell.rules;
    if (copy) loan.read();
    else expectMovable(this, "move");
    if (hasDestructor(cell)) throw movedOutOfDrop(name);
    return storage.fields(this, "owner") as never;
  }

  /** @internal */
  _reference(loan: Loan, mode: Mode): Handle {
    return valueReference(this._cell, loan, mode);
  }

  /** @internal */
  _releasable(loan: Loan, mode: Mode): Handle {
    return valueGuard(this._cell, loan, mode);
  }
}
implement(Owned, "Owned", "owner", Owner, Droppable, Lender, ValueMethods, ValueMutMethods);
