import { badArgument, expectOptions } from "../errors/arguments.js";
import {
  alreadyOwned,
  copyWithDestructor,
  movedOutOfDrop,
  notConstructible,
} from "../errors/messages.js";
import { Cell, type Rules } from "../borrow/cell.js";
import { expectUnowned, fill, hasDestructor } from "../borrow/destructor.js";
import { nameOf } from "../borrow/graph.js";
import type { Guard } from "../borrow/guard.js";
import { Handle, implement, isOwner, type ownershipBrand } from "../borrow/handle.js";
import { Loan } from "../borrow/loan.js";
import { born, expectMovable, move, take } from "../borrow/move.js";
import { reuseGuard } from "../borrow/reuse.js";
import type { sharedForm } from "../view/readonly.js";
import { moveIn } from "../view/store.js";
import { prepare } from "./contents.js";
import { fieldKeys, mapFields } from "./fields.js";
import {
  Droppable,
  Lender,
  Owner,
  type OwnerKind,
  type OwnerState,
  type ownershipKind,
  type SharedOwner,
  type SyncDrop,
} from "./owner.js";
import {
  RefGuard,
  ValueMethods,
  ValueMutMethods,
  valueReference,
  type Ref,
  type RefMut,
} from "./ref.js";

/**
 * The options of {@link own}.
 *
 * @group Ownership
 */
export interface OwnOptions<T> {
  /** The value's name in messages and reports. By default, that of its class. */
  name?: string;
  /** The destructor, in place of the value's own `[Symbol.dispose]`. It gets the bare value. */
  drop?: (value: T) => unknown;
  /** The async destructor, in place of the value's own `[Symbol.asyncDispose]`. */
  dropAsync?: (value: T) => unknown;
  /** How `clone()` copies the value, in place of the value's own `clone()`. */
  clone?: (value: T) => T;
  /**
   * Rust's `Copy`, for primitives, and tuples and records of them: `move()` duplicates and the source lives on.
   */
  copy?: boolean;
  /**
   * The methods that change the value or an object in it, and so need a mutable borrow. Those of
   * built-in containers are known.
   */
  mutators?: readonly (string | symbol)[];
}

/** What a value must be to be Copy. */
type Copyable =
  string | number | boolean | bigint | symbol | null | undefined | readonly Copyable[];

/** `T` if it is a record of Copy data. An interface has no index signature, so `Copyable` cannot say. */
type CopyFields<T> = T extends Copyable
  ? T
  : T extends (...args: never[]) => unknown
    ? never
    : { [K in keyof T]: CopyFields<T[K]> };

/** Widens a literal as `let` would, which inference does not under a constraint of primitives. */
type Widen<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : T;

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
      reuseGuard(this._cell, this._loan, false) ?? this._guard(false),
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
    const { name, copy, mutators } = cell.rules;
    if (copy) loan.read();
    else expectMovable(this, "move");
    if (hasDestructor(cell)) throw movedOutOfDrop(name);
    const keys = fieldKeys(cell);
    const fieldsOf = (value: unknown) =>
      new Map(keys.map((key) => [key, (value as Record<PropertyKey, unknown>)[key]]));
    const disposables = new Set<unknown>();
    let fields = fieldsOf(cell.value);
    for (const [key, value] of fields) {
      if (!hasDestructor({ value, rules: {} })) continue;
      expectUnowned(value, String(key));
      if (disposables.size === disposables.add(value).size) throw alreadyOwned(String(key));
    }
    const whole = this.intoInner();
    if (copy) fields = fieldsOf(whole);
    return mapFields(whole, keys, (key) => {
      const value = fields.get(key);
      if (isOwner(value)) return value;
      const field = new Cell(value, { name: `${name}.${String(key)}`, copy, mutators });
      fill(field, value);
      return born(new Owned(field, new Loan(field.rules.name)));
    });
  }

  /** @internal */
  _reference(loan: Loan, mutable: boolean, guard: boolean): Handle {
    return valueReference(this._cell, loan, mutable, guard);
  }
}
implement(Owned, "Owned", "owner", Owner, Droppable, Lender, ValueMethods, ValueMutMethods);

const OPTION_TYPES = {
  name: "string",
  drop: "function",
  dropAsync: "function",
  clone: "function",
  copy: "boolean",
  mutators: "object",
};

/**
 * Owns a Copy value: `move()` duplicates it and the source lives on.
 *
 * @throws E0184 together with a destructor.
 * @rust `#[derive(Copy)]`
 * @group Ownership
 * @example
 * ```ts
 * const a = own(5, { copy: true });
 * const b = a.move();
 * a.value + b.value; // => 10
 * ```
 */
export function own<T extends Copyable>(
  value: T,
  options: { copy: true; name?: string },
): Owned<Widen<T>, "copy">;
/**
 * Owns a record of Copy data as a Copy value.
 *
 * @throws `TypeError` if there is anything but primitives, tuples and records in it.
 * @rust `#[derive(Copy)]`, on a struct
 * @group Ownership
 * @example
 * ```ts
 * const a = own({ x: 1, y: 2 }, { copy: true });
 * a.move().value.x = 5;
 * a.value.x; // => 1
 * ```
 */
export function own<T extends object>(
  value: T & CopyFields<T>,
  options: { copy: true; name?: string },
): Owned<T, "copy">;
/**
 * Owns a resource with a synchronous destructor.
 *
 * @throws E0382 if the resource already has an owner.
 * @rust `impl Drop`
 * @group Ownership
 * @example
 * ```ts
 * using timer = own(setInterval(() => {}, 1000), { name: "timer", drop: clearInterval });
 * ```
 */
export function own<T>(
  value: T,
  options: OwnOptions<T> & { drop: (value: T) => unknown; copy?: false },
): Owned<T>;
/**
 * Owns a resource with only an async destructor, which needs `await using`.
 *
 * @throws E0382 if the resource already has an owner.
 * @rust `impl Drop`
 * @group Ownership
 * @example
 * ```ts
 * await using job = own({ id: 7 }, { dropAsync: async (j) => console.log("closed", j.id) });
 * ```
 */
export function own<T>(
  value: T,
  options: OwnOptions<T> & { dropAsync: (value: T) => unknown; copy?: false },
): Owned<T, "async">;
/**
 * Owns a value whose only destructor is its `[Symbol.asyncDispose]`, such as a file handle.
 *
 * @throws E0382 if the resource already has an owner.
 * @rust `impl Drop`
 * @group Ownership
 */
export function own<T extends AsyncDisposable & { [Symbol.dispose]?: undefined }>(
  value: T,
  options?: OwnOptions<T> & { copy?: false },
): Owned<T, unknown extends T ? OwnerKind : "async">;
/**
 * Makes the one owner of `value`. Its destructor is its `[Symbol.dispose]`, if it has one. An owner
 * given as `value` is moved in.
 *
 * @throws E0382 if `value` is a resource that already has an owner.
 * @throws `TypeError` for an unknown or mistyped option.
 * @rust `Box::new`
 * @group Ownership
 * @example
 * ```ts
 * using user = own({ name: "Ferris" });
 * user.value.name; // => "Ferris"
 * ```
 */
export function own<T>(value: T, options?: OwnOptions<T> & { copy?: false }): Owned<T>;
export function own<T>(value: T, options?: OwnOptions<T>): unknown {
  return born(newOwned(value, options));
}

function rulesOf<T>(value: T, options: OwnOptions<T>): Rules {
  expectOptions(options, OPTION_TYPES);
  const { name = nameOf(value), drop, dropAsync, clone, copy, mutators } = options;
  if (mutators !== undefined && !Array.isArray(mutators))
    badArgument("options.mutators", "an array", mutators);
  const rules = { name, drop, dropAsync, clone, copy, mutators };
  if (copy && hasDestructor({ value, rules })) throw copyWithDestructor(name);
  return rules;
}

function newOwned<T>(value: T, options: OwnOptions<T> | undefined): Owned<T> {
  const rules = options === undefined ? { name: nameOf(value) } : rulesOf(value, options);
  const cell = new Cell(undefined as T, rules);
  cell.nested = false;
  fill(cell, moveIn(prepare(cell, value)));
  return new Owned(cell, new Loan(rules.name));
}

/** Moves `owner` into an `Rc` or a lock. One that is no `Owned` becomes the value of a new one. */
export function adopt<T>(owner: unknown): Owned<T> {
  if (!isOwner(owner)) badArgument("owner", "an owner", owner);
  return owner instanceof Owned
    ? move(owner as Owned<T>)
    : born(newOwned(owner as T, { name: owner._loan.name }));
}

/** The first owner of a value that is to be in an `Rc` or a lock. */
export function newUncopied<T>(value: T, options: OwnOptions<T>): Owned<T> {
  if ((options as OwnOptions<T> | null)?.copy)
    badArgument("options.copy", "left out for an Rc or a lock", true);
  return born(newOwned(value, options));
}
