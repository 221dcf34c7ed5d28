import { badArgument } from "../errors/arguments.js";
import { notConstructible, type Mode } from "../errors/messages.js";
import { Cell, type Rules } from "../core/cell.js";
import { Handle, implement, type ownershipBrand } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { born, expectMovable, take } from "../core/move.js";
import { notifyBorrow } from "../core/observer.js";
import type { sharedForm } from "../view/readonly.js";
import type { Owned, Ref, RefMut } from "../owned/handles.js";
import { jsonOf } from "../owned/json.js";
import { Lender } from "../owned/lender.js";
import { Droppable, Owner } from "../owned/owner.js";
import { guardWithin } from "../data/nested/joint.js";
import { adopt, newUncopied, type OwnOptions } from "../data/own.js";
import { DATA } from "../data/storage.js";

/** What the handles of one value share. Each handle is an owner in its own right, of one count. */
export class RcBox<T = unknown> {
  strong = 1;
  weak = 0;

  /** `owner` is the value's one real owner, which the last strong handle drops. */
  constructor(readonly owner: Owned<T>) {}
}

type Counting = Omit<Rules<RcBox>, "name">;

const STRONG: Counting = {
  storage: DATA,
  clone(box) {
    box.strong++;
    return box;
  },
  leftToDrop(box, trial) {
    const left = (trial?.get(box) ?? box.strong) - 1;
    if (trial) trial.set(box, left);
    else box.strong = left;
    return left ? undefined : box.owner;
  },
  isShared: (box) => box.strong > 1,
};

const WEAK: Counting = {
  storage: DATA,
  clone(box) {
    box.weak++;
    return box;
  },
  leftToDrop(box, trial) {
    if (!trial) box.weak--;
  },
  isShared: () => true,
};

/** The counts of a shared value, which both kinds of handle can tell. */
abstract class Counted<T> extends Handle<RcBox<T>> {
  /** @internal */
  _box(): RcBox<T> {
    this._loan.read();
    return this._cell.value;
  }

  /**
   * The number of live {@link Rc} handles to the value.
   *
   * @throws E0382 if this handle is dead.
   * @rust `Rc::strong_count`
   */
  strongCount(): number {
    return this._box().strong;
  }

  /**
   * The number of live {@link Weak} handles to the value, or 0 once it is gone.
   *
   * @throws E0382 if this handle is dead.
   * @rust `Rc::weak_count`
   */
  weakCount(): number {
    const { strong, weak } = this._box();
    return strong && weak;
  }

  /**
   * Whether both handles lead to the same value.
   *
   * @throws E0382 if either is dead.
   * @rust `Rc::ptr_eq`
   */
  ptrEq(other: Rc<T> | Weak<T>): boolean {
    if (!(other instanceof Rc || other instanceof Weak))
      badArgument("other", "an Rc or a Weak", other);
    return this._box() === other._box();
  }
}

export interface Rc<T>
  extends Owner<RcBox<T>>, Droppable<RcBox<T>>, Lender<Ref<T>, RefMut<T>, RcBox<T>>, Counted<T> {
  /**
   * Makes another handle to the same value, in O(1).
   *
   * @throws E0382 if this handle is dead.
   * @rust `Rc::clone`
   */
  clone(): this;
}

/**
 * One of several owners of a value, whose destructor runs when the last of them drops. Each handle
 * moves and dies by itself. The value is reached through guards, which are counted across all the
 * handles.
 *
 * @rust `Rc<RefCell<T>>`
 * @group Shared ownership
 * @example
 * ```ts
 * using a = Rc.new({ hits: 0 });
 * using b = a.clone();
 * b.withMut((stats) => stats.value.hits++);
 * using reader = a.borrow();
 * b.borrowMut(); // throws E0502
 * ```
 */
export class Rc<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Rc";
  /** @hidden */
  declare readonly [sharedForm]: Rc<T>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    if (loan?.idle === undefined) throw notConstructible("Rc.new(value)");
    this._cell = cell as Cell<RcBox<T>>;
    this._loan = loan;
  }

  /**
   * Makes the first handle to `value`. The options are those of {@link own}, without `copy` and
   * `clone`.
   *
   * @throws E0382 if `value` is a resource that already has an owner.
   * @rust `Rc::new`
   */
  static new<T>(value: T, options: Omit<OwnOptions<T>, "copy" | "clone"> = {}): Rc<T> {
    return strongHandle(new RcBox(newUncopied(value, options)));
  }

  /**
   * Moves `owner` in, with all its options, and makes the first handle to its value.
   *
   * @throws E0382 if the owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `Rc::from(boxed)`
   * @example
   * ```ts
   * using timer = Rc.from(resource(new AbortController(), { drop: "abort" }));
   * using other = timer.clone();
   * other.with((t) => t.value.signal.aborted); // => false
   * ```
   */
  static from<T>(owner: Owned<T>): Rc<T> {
    return strongHandle(new RcBox(adopt<T>(owner)));
  }

  /**
   * Makes a handle that does not keep the value alive, such as a child's link to its parent.
   *
   * @throws E0382 if this handle is dead.
   * @rust `Rc::downgrade`
   */
  downgrade(): Weak<T> {
    const box = this._box();
    const { name } = this._loan;
    box.weak++;
    return born(new Weak<T>(new Cell(box, { name, ...WEAK }), new Loan(name)));
  }

  /**
   * If this is the only strong handle, consumes it and returns the bare value without running its
   * destructor. If not, gives `undefined` and the handle lives on.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `Rc::try_unwrap`
   * @example
   * ```ts
   * const a = Rc.new("x");
   * const b = a.clone();
   * a.tryUnwrap(); // => undefined
   * b.drop();
   * a.tryUnwrap(); // => "x"
   * ```
   */
  tryUnwrap(): T | undefined {
    expectMovable(this, "move");
    const box = this._cell.value;
    if (box.strong > 1) return undefined;
    const value = box.owner.intoInner();
    take(this).strong = 0;
    return value;
  }

  /**
   * The value, for `JSON.stringify`.
   *
   * @throws E0382 if this handle is dead, E0502 under a mutable guard.
   * @rust `serde::Serialize`
   */
  toJSON(): unknown {
    return jsonOf(this, () => this._box().owner.toJSON());
  }

  /** @internal */
  _peek(): unknown {
    return this._cell.value.owner._peek();
  }

  /** @internal */
  _lender(): Loan {
    return this._loan.node.ending ? this._loan : this._cell.value.owner._loan;
  }

  /** @internal The guard also borrows this handle, which so cannot move or drop under it. */
  _guard(mode: Mode): Loan {
    const { owner } = this._box();
    const loan = guardWithin(owner._loan.guard(mode), this._loan);
    notifyBorrow(mode, owner._cell, loan);
    return loan;
  }

  /** @internal */
  _reference(loan: Loan, mode: Mode): Handle {
    return this._cell.value.owner._reference(loan, mode);
  }

  /** @internal */
  _releasable(loan: Loan, mode: Mode): Handle {
    return this._cell.value.owner._releasable(loan, mode);
  }
}
implement(Rc, "Rc", "owner", Owner, Droppable, Lender, Counted);

function strongHandle<T>(box: RcBox<T>): Rc<T> {
  const { name } = box.owner._loan;
  return born(new Rc<T>(new Cell(box, { name, ...STRONG }), new Loan(name)));
}

export interface Weak<T> extends Owner<RcBox<T>>, Droppable<RcBox<T>>, Counted<T> {
  /**
   * Makes another weak handle to the same value.
   *
   * @throws E0382 if this handle is dead.
   * @rust `Weak::clone`
   */
  clone(): this;
}

/**
 * A handle that does not keep its value alive. It breaks a cycle of {@link Rc}s, which would never
 * drop.
 *
 * @rust `std::rc::Weak`
 * @group Shared ownership
 * @example
 * ```ts
 * const strong = Rc.new("x");
 * using weak = strong.downgrade();
 * strong.drop();
 * weak.upgrade(); // => undefined
 * ```
 */
export class Weak<T> {
  /** @hidden */
  declare readonly [ownershipBrand]: "Weak";
  /** @hidden */
  declare readonly [sharedForm]: Weak<T>;

  /** @hidden */
  constructor(cell: Cell, loan: Loan) {
    if (loan?.idle === undefined) throw notConstructible("rc.downgrade()");
    this._cell = cell as Cell<RcBox<T>>;
    this._loan = loan;
  }

  /**
   * A new strong handle, or `undefined` once the value is gone.
   *
   * @throws E0382 if this handle is dead.
   * @rust `Weak::upgrade`
   */
  upgrade(): Rc<T> | undefined {
    const box = this._box();
    if (!box.strong) return undefined;
    box.strong++;
    return strongHandle(box);
  }

  /**
   * `null`, for `JSON.stringify`: following a weak link would lead round in a cycle.
   *
   * @rust `Weak`'s `Debug`, which does not follow it either
   */
  toJSON(): null {
    return null;
  }

  /** @internal Following a weak link would print and compare cycles. */
  _peek(): unknown {
    return this._loan.name;
  }
}
implement(Weak, "Weak", "owner", Owner, Droppable, Counted);
