import { badArgument, expectOptions } from "../errors/arguments.js";
import { copyWithDestructor } from "../errors/messages.js";
import { Cell, type Rules } from "../core/cell.js";
import { fill } from "../core/contents.js";
import { hasDestructor } from "../core/destructor.js";
import { isOwner } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { born, move, moveIn } from "../core/move.js";
import { nameOf } from "../core/objects/shapes.js";
import { Owned } from "../owned/handles.js";
import type { OwnerKind } from "../owned/owner.js";
import { storageFor, type ViewOptions } from "./optional-views.js";
import { DATA } from "./storage.js";

/**
 * The options of {@link own}.
 *
 * @group Ownership
 */
export interface OwnOptions<T> extends ViewOptions<T> {
  /** The value's name in messages and reports. By default, its class, or a plain object's first keys. */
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

/** `"async"`, unless nothing is known of `T`. */
type AsyncKind<T> = unknown extends T ? OwnerKind : "async";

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

const OPTION_TYPES = {
  name: "string",
  drop: "function",
  dropAsync: "function",
  clone: "function",
  copy: "boolean",
  mutators: "object",
  views: "string",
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
  options: { copy: true; name?: string; views?: "always" | "debug" },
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
  options: { copy: true; name?: string; views?: "always" | "debug" },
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
): Owned<T, AsyncKind<T>>;
/**
 * Makes the one owner of `value`. Its destructor is its `[Symbol.dispose]`, if it has one. An owner
 * given as `value` is moved in.
 *
 * @throws E0382 if `value` is a resource that already has an owner.
 * @throws `TypeError` for an unknown or mistyped option, or a value that `views: "debug"` refuses.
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
  const rules = {
    name,
    storage: storageFor(options.views),
    drop,
    dropAsync,
    clone,
    copy,
    mutators,
  };
  if (copy && hasDestructor({ value, rules })) throw copyWithDestructor(name);
  return rules;
}

function newOwned<T>(value: T, options: OwnOptions<T> | undefined): Owned<T> {
  const rules =
    options === undefined ? { name: nameOf(value), storage: DATA } : rulesOf(value, options);
  const cell = new Cell(undefined as T, rules);
  cell.nested = false;
  fill(cell, moveIn(rules.storage.admit(cell, value)));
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
