import { badArgument, expectFunction } from "../errors/arguments.js";
import type { Action } from "../errors/messages.js";
import { cloneValue } from "../borrow/clone.js";
import { dropNow, planDrop } from "../borrow/drop.js";
import { release, type Guard } from "../borrow/guard.js";
import { deathOf, Handle, isOwner } from "../borrow/handle.js";
import type { Loan } from "../borrow/loan.js";
import { expectMovable, move } from "../borrow/move.js";
import { notify } from "../borrow/observer.js";
import { reuseGuard } from "../borrow/reuse.js";
import { isThenable, runStepsAsync } from "../borrow/steps.js";
import { ASYNC_DISPOSE, DISPOSE } from "../borrow/symbols.js";

/**
 * Where an owner is in its life.
 *
 * @group Ownership
 */
export type OwnerState = "owned" | "moved" | "dropped";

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

/** The key under which an owner's type says whether it is Copy or async. Absent at run time. */
export declare const ownershipKind: unique symbol;

/**
 * What the types know of an owner: that it is `"copy"`, that it has a `"sync"` destructor, or that it
 * has only an `"async"` one. `own` and `resource` infer it, and any owner passes for one of the whole union.
 *
 * @group Ownership
 */
export type OwnerKind = "copy" | "sync" | "async" | "other";

/** A synchronous drop, which an owner with only an async destructor lacks. */
export type SyncDrop<K> = [K] extends ["async"]
  ? "has only an async destructor: use `await using`"
  : () => void;

/** Whether there is anything to drop. Throws if `owner` may not be dropped. */
function drops(owner: Handle, action: Action): boolean {
  if (action === "leave scope") {
    if (owner._loan.ending) return false;
  } else if (owner._cell.rules.copy) {
    // As in Rust, dropping a Copy value drops a copy.
    owner._loan.read();
    return false;
  }
  expectMovable(owner, action);
  return true;
}

async function dropLater(owner: Handle, action: Action): Promise<void> {
  if (drops(owner, action)) return runStepsAsync(planDrop([owner], { action, async: true }));
}

/** The life of an owner: what every one of them can do, whatever it holds. */
export abstract class Owner<V = unknown> extends Handle<V> {
  /** Whether this handle still owns its value. Never throws. */
  get state(): OwnerState {
    return (deathOf(this._loan.plain) ?? "owned") as OwnerState;
  }

  /**
   * Passes the value to a new owner in O(1). This handle is dead afterwards, unless it is Copy.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `let b = a;`
   * @example
   * ```ts
   * const a = own([1, 2]);
   * const b = a.move();
   * a.value; // throws E0382
   * ```
   */
  move(): this {
    return move(this);
  }

  /**
   * Makes an independent deep copy with its own owner. Cycles are kept and nested owners are
   * cloned.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @throws `TypeError` for a resource or class instance with no `clone()` method or `clone`
   * option.
   * @rust `Clone::clone`
   * @example
   * ```ts
   * const a = own({ tags: ["x"] });
   * a.clone().value.tags.push("y");
   * a.value.tags.length; // => 1
   * ```
   */
  clone(): this {
    return cloneValue(this);
  }

  /**
   * As `drop()`, but prefers async destructors and awaits each in turn. The handle is dead at once.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @rust `std::mem::drop`
   */
  dropAsync(): Promise<void> {
    return dropLater(this, "drop");
  }

  /**
   * Drops the value at the end of an `await using` block, unless it was moved or dropped before.
   *
   * @throws E0597 under a guard, after the destructor has run and the guard has ended.
   * @rust `Drop::drop`
   */
  [ASYNC_DISPOSE](): Promise<void> {
    return dropLater(this, "leave scope");
  }
}

/**
 * The owners that an `await using` has bound, which it shows by fetching their async destructor. A
 * synchronous disposal is not the end of their scope, so it can be refused with nothing lost.
 */
const awaited = new WeakSet<Handle>();

const leaveLater = Owner.prototype[ASYNC_DISPOSE];
Object.defineProperty(Owner.prototype, ASYNC_DISPOSE, {
  get(this: Handle) {
    awaited.add(this);
    return leaveLater;
  },
});

/** The synchronous drops. They stand apart because `Owned` gives them a conditional type. */
export abstract class Droppable<V = unknown> extends Handle<V> {
  /**
   * Runs the destructor now, and then drops the owners nested in the value.
   *
   * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
   * @throws `TypeError` if one of them has only an async destructor.
   * @rust `std::mem::drop`
   * @example
   * ```ts
   * const a = own([1]);
   * a.drop();
   * a.drop(); // throws E0382
   * ```
   */
  drop(): void {
    if (drops(this, "drop")) dropNow(this, "drop");
  }

  /**
   * Drops the value at the end of a `using` block, unless it was moved or dropped before.
   *
   * @throws E0597 under a guard, after the destructor has run and the guard has ended.
   * @rust `Drop::drop`
   */
  [DISPOSE](): void {
    if (drops(this, "leave scope")) dropNow(this, "leave scope", awaited);
  }
}

/** The guards of an owner, whose shared and mutable reference types are `R` and `M`. */
export abstract class Lender<R, M, V = unknown> extends Handle<V> {
  /** @internal Makes the reference for `loan`, with `release()` if it is to be a `guard`. */
  abstract _reference(loan: Loan, mutable: boolean, guard: boolean): Handle;

  /** @internal The loan that counts the guards. */
  _lender(): Loan {
    return this._loan;
  }

  /** @internal */
  _guard(mutable: boolean): Loan {
    const loan = reuseGuard(this._cell, this._loan, mutable) ?? this._loan.guard(mutable);
    notify(mutable ? "borrowMut" : "borrow", this._cell, loan);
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
    return this._reference(this._guard(false), false, true) as never;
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
    return this._reference(this._guard(true), true, true) as never;
  }

  /**
   * As `borrow()`, but gives `undefined` under a mutable guard.
   *
   * @throws E0382 if this owner is dead.
   * @rust `RefCell::try_borrow`
   */
  tryBorrow(): Guard<R> | undefined {
    this._loan.check();
    return this._lender().blocker(false) ? undefined : this.borrow();
  }

  /**
   * As `borrowMut()`, but gives `undefined` under any guard.
   *
   * @throws E0382 if this owner is dead.
   * @rust `RefCell::try_borrow_mut`
   */
  tryBorrowMut(): Guard<M> | undefined {
    this._loan.check();
    return this._lender().blocker(true) ? undefined : this.borrowMut();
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
    return lendTo(this, false, fn);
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
    return lendTo(this, true, fn);
  }
}

function lendTo<U>(
  owner: Lender<unknown, unknown>,
  mutable: boolean,
  fn: (reference: never) => U,
): U {
  expectFunction("fn", fn);
  const reference = owner._reference(owner._guard(mutable), mutable, false);
  const done = () => release(reference);
  let pending = false;
  try {
    const result = fn(reference as never);
    pending = isThenable(result);
    return pending ? (Promise.resolve(result).finally(done) as U) : result;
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

/**
 * Drops a Copy value, which lives on, as in Rust.
 *
 * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
 * @rust `std::mem::drop`
 * @group Ownership
 */
export function drop(owner: { readonly [ownershipKind]: "copy" }): void;
/**
 * Drops `owner` and narrows it to `never`, so that a later use does not compile.
 *
 * @throws E0382 if this owner is dead, E0505 under a guard, E0507 if reached through a borrow.
 * @rust `std::mem::drop`
 * @group Ownership
 * @example
 * ```ts
 * const list = own([1]);
 * drop(list);
 * // @ts-expect-error: `list` is `never` from here on
 * list.value; // throws E0382
 * ```
 */
export function drop(owner: { readonly state: OwnerState; drop(): void }): asserts owner is never;
export function drop(owner: unknown): void {
  if (!isOwner(owner)) badArgument("owner", "an owner", owner);
  (owner as Droppable).drop();
}
