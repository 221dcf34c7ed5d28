// `Owned`, `Ref` and `RefMut`. Each one's methods make the others, so they meet here.
import { movedOutOfDrop, notConstructible, type Mode } from "../errors/messages.js";
import { Cell } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import { guarded, type Guard } from "../core/guard.js";
import { Handle, implement, type HandleClass, type ownershipBrand } from "../core/handle.js";
import * as Flag from "../core/flags.js";
import type { Loan } from "../core/loan.js";
import { expectMovable, move, take } from "../core/move.js";
import { isObject } from "../core/objects/properties.js";
import { reuseGuard } from "../core/reuse.js";
import { share } from "../core/share.js";
import type { DeepReadonly, sharedForm } from "../view/readonly.js";
import { handOut } from "../view/unchecked.js";
import { refuseEnded, viewOf } from "../view/views.js";
import { jsonOf } from "./json.js";
import { Lender, type SharedOwner } from "./lender.js";
import {
  Droppable,
  Owner,
  type AnyOwner,
  type OwnerKind,
  type ownershipKind,
  type SyncDrop,
} from "./owner.js";
import { assign, replace } from "./replace.js";

/** What an owner and both kinds of reference can do with a value. */
export abstract class ValueMethods<T> extends Handle<T> {
  /**
   * Takes a shared reference, which lasts until its last use and needs no release.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `&x`
   * @example
   * ```ts
   * const count = own(1);
   * const r = count.ref();
   * count.value = 2; // fine, unless `r` is used again
   * r.value; // throws E0506
   * ```
   */
  ref(): Ref<T> {
    return new Ref(this._cell, share(this._loan));
  }

  /**
   * A shared reference to each field of a plain object or a tuple.
   *
   * @throws `TypeError` for any other value.
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `let S { a, b } = &s;`
   * @example
   * ```ts
   * const point = own({ x: 1, y: 2 });
   * const { x } = point.fields();
   * point.value.x = 3;
   * x.value; // throws E0502
   * ```
   */
  fields(): { [K in keyof T]: Ref<T[K]> } {
    this._loan.check();
    return this._cell.rules.storage.fields(this, "shared") as never;
  }

  /**
   * Makes an independent deep copy of the value, with an owner of its own.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @throws `TypeError` for a resource or class instance with no `clone()` method or `clone` option.
   * @rust `Clone::clone`
   * @example
   * ```ts
   * const copy = own([1]).ref().clone();
   * copy.value.push(2); // => 2
   * ```
   */
  clone(): Owned<T> {
    const { _cell: cell, _loan: loan } = this;
    loan.read();
    const whole = cell.rules.isPart ? new Cell(cell.value, { ...cell.rules, isPart: false }) : cell;
    return cell.rules.storage.clone(new Owned<T>(whole, loan));
  }

  /**
   * Checks the borrow once and returns the bare value, for hot loops and for native APIs that
   * refuse a proxy. Nothing done with the result is checked. Counts as a read on a `Ref` and as a
   * write on a `RefMut` or an owner.
   *
   * @throws E0382, E0499, E0502, E0505, E0506 or E0597 if this handle may not be so used.
   * @rust `RefCell::as_ptr`
   * @example
   * ```ts
   * using bytes = own(new Uint8Array([104, 105]));
   * bytes.with((b) => new TextDecoder().decode(b.unchecked())); // => "hi"
   * ```
   */
  unchecked(): T {
    if (this._role !== "shared") return handOut(this._cell, this._loan, this._cell.value);
    this._loan.read();
    return this._cell.value;
  }

  /**
   * The value, for `JSON.stringify`.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `serde::Serialize`
   */
  toJSON(): unknown {
    return jsonOf(this, () => {
      const { _cell: cell, _loan: loan } = this;
      loan.read();
      const value = cell.rules.storage.serializable(cell, loan) as {
        toJSON?: () => unknown;
      } | null;
      return typeof value?.toJSON === "function" ? value.toJSON() : value;
    });
  }
}

/** Throws, unless a resource's `afterDrop` option keeps its view. */
const valueAfterEnd = (loan: Loan) => loan.endedBy()!.ending!.resource?.view ?? refuseEnded(loan);

/** What an owner and a mutable reference can do with a value. */
export abstract class ValueMutMethods<T> extends ValueMethods<T> {
  /**
   * The value. An object comes as a view, which is checked on every use, at any depth.
   *
   * @throws E0382 if the owner is dead; E0506 for an assignment under a guard; the code of the
   * conflict if this borrow has ended.
   * @rust `*x`
   * @example
   * ```ts
   * const config = own({ ports: [80] });
   * const { ports } = config.value;
   * ports.push(443);
   * config.drop();
   * ports.length; // throws E0382
   * ```
   */
  get value(): T {
    const { _cell: cell, _loan: loan } = this;
    const { value } = cell;
    if (loan.hasEnded) return valueAfterEnd(loan) as T;
    // Without views, the access comes later and unseen. So a guard refuses it now, in both modes.
    if (loan.flags & Flag.BlocksRead && cell.rules.storage.optional && isObject(value))
      loan.refuseUnderGuard("read", "shared");
    const first = loan.attached?.view;
    if (first !== undefined && first.bare === value) return first.proxy as T;
    if (cell.rules.storage.isBare && isObject(value)) return value;
    const view = viewOf(cell, loan, value);
    // A path is one access, which is made at its end.
    if (view === value || !isObject(value)) loan.read();
    return view;
  }

  /** Stores `next` and drops the old value. An owner is moved in. */
  set value(next: T) {
    assign(this, next);
  }

  /**
   * Stores `next` and returns the old value, bare and not dropped.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `std::mem::replace`
   * @example
   * ```ts
   * own("old").replace("new"); // => "old"
   * ```
   */
  replace(next: T): T {
    return replace(this, next);
  }

  /**
   * Returns the value, bare and not dropped, and leaves `undefined`. An owner comes as an owner. It
   * compiles only where the value may be `undefined`.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `Option::take`
   * @example
   * ```ts
   * const next = own<string | undefined>("job");
   * next.take(); // => "job"
   * next.value; // => undefined
   * ```
   */
  take<U>(
    this: { replace(next: never): U } & (undefined extends U ? unknown : "cannot be undefined"),
  ): U;
  take(): unknown {
    return replace(this, undefined as T);
  }

  /**
   * A mutable reference to each field of a plain object or a tuple, all usable at once.
   *
   * @throws `TypeError` for any other value.
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `let S { a, b } = &mut s;`
   * @example
   * ```ts
   * const queue = own({ waiting: [1, 2], done: [0] });
   * const { waiting, done } = queue.fieldsMut();
   * done.value.push(waiting.value.pop()!);
   * queue.value.done.length; // => 2
   * ```
   */
  fieldsMut(): { [K in keyof T]: RefMut<T[K]> } {
    this._loan.verify("mutably borrow", "mutable");
    return this._cell.rules.storage.fields(this, "mutable") as never;
  }

  /**
   * Takes the one mutable reference, which lasts until its last use and needs no release.
   *
   * @throws E0382, E0499, E0502, E0505, E0596 or E0597 if this handle may not be written.
   * @rust `&mut x`
   * @example
   * ```ts
   * const count = own(1);
   * const first = count.refMut();
   * count.refMut().value = 2;
   * first.value = 3; // throws E0499
   * ```
   */
  refMut(): RefMut<T> {
    return new RefMut(this._cell, this._loan.lend());
  }
}

export interface Ref<T> extends ValueMethods<T> {
  /**
   * The value, read-only at every depth. An object comes as a view, which is checked on every use.
   *
   * @throws E0594 or E0596 for a write; the code of the conflict if this borrow has ended.
   * @rust `*r`
   */
  readonly value: DeepReadonly<T>;
}

/**
 * A shared reference: it reads the value and cannot change it. A {@link RefMut} or an {@link Owned}
 * passes for one.
 *
 * @rust `&T`
 * @group Borrowing
 * @example
 * ```ts
 * const total = (prices: Ref<number[]>) => prices.value.reduce((a, b) => a + b);
 * total(own([1, 2]).ref()); // => 3
 * ```
 */
export class Ref<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Ref" | "RefMut" | "Owned";
  /** @hidden */
  declare readonly [sharedForm]: Ref<T>;

  /** @hidden */
  constructor(cell: Cell<T>, loan: Loan) {
    this._cell = cell;
    this._loan = loan;
  }
}
// The mutating methods are there for plain JavaScript, where they throw E0594 or E0596.
implement(Ref, "Ref", "shared", ValueMethods, ValueMutMethods);

export interface RefMut<T> extends ValueMutMethods<T> {}

/**
 * A mutable reference: while it is in use, it is the only way to the value.
 *
 * @rust `&mut T`
 * @group Borrowing
 * @example
 * ```ts
 * const bump = (count: RefMut<number>) => count.value++;
 * const count = own(1);
 * bump(count.refMut());
 * count.value; // => 2
 * ```
 */
export class RefMut<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "RefMut";
  /** @hidden */
  declare readonly [sharedForm]: Ref<T>;

  /** @hidden */
  constructor(cell: Cell<T>, loan: Loan) {
    this._cell = cell;
    this._loan = loan;
  }
}
implement(RefMut, "RefMut", "mutable", ValueMethods, ValueMutMethods);

/** @internal */
export const RefGuard: HandleClass<Guard<Ref<unknown>>> = guarded(class extends Ref<unknown> {});
const RefMutGuard = guarded(class extends RefMut<unknown> {});

export const valueReference = (cell: Cell, loan: Loan, mode: Mode): Handle =>
  mode === "mutable" ? new RefMut(cell, loan) : new Ref(cell, loan);

export const valueGuard = (cell: Cell, loan: Loan, mode: Mode): Handle =>
  mode === "mutable" ? new RefMutGuard(cell, loan) : new RefGuard(cell, loan);

/**
 * An owner for each field of `T`. A field that is an owner stays as it is.
 *
 * @group Ownership
 */
export type OwnedFields<T> = { [F in keyof T]: T[F] extends AnyOwner ? T[F] : Owned<T[F]> };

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
  /**
   * Makes an independent deep copy with its own owner. Cycles are kept and nested owners are cloned.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @throws `TypeError` for a resource or class instance with no `clone()` method or `clone` option.
   * @rust `Clone::clone`
   */
  clone(): this;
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
  declare readonly [sharedForm]: SharedOwner<Owned<T, K>, Ref<T>> & Ref<T>;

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
  intoFields(): OwnedFields<T> {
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
implement(Owned, "Owned", "owner", ValueMethods, ValueMutMethods, Owner, Droppable, Lender);
