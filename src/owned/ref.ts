import type { Mode } from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import { guarded, type Guard } from "../core/guard.js";
import { Handle, implement, type HandleClass, type ownershipBrand } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { share } from "../core/share.js";
import type { DeepReadonly, sharedForm } from "../view/readonly.js";
import { handOut } from "../view/unchecked.js";
import { refuseEnded, viewOf } from "../view/views.js";
import { jsonOf } from "./json.js";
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
    const { value } = this._cell;
    if (this._loan.hasEnded) return valueAfterEnd(this._loan) as T;
    const first = this._loan.attached?.view;
    if (first !== undefined && first.bare === value) return first.proxy as T;
    const view = viewOf(this._cell, this._loan, value);
    // A path is one access, which is made at its end.
    if (view === value || !isObject(value)) this._loan.read();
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
