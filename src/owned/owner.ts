import { badArgument } from "../errors/arguments.js";
import type { Action } from "../errors/messages.js";
import { onAwaitUsing } from "../core/destructor.js";
import { dropNow, planDrop } from "../core/drop.js";
import { deathOf, Handle, isOwner } from "../core/handle.js";
import { expectMovable, move } from "../core/move.js";
import { runStepsAsync } from "../core/steps.js";
import { ASYNC_DISPOSE, DISPOSE } from "../core/symbols.js";

/**
 * Where an owner is in its life.
 *
 * @group Ownership
 */
export type OwnerState = "owned" | "moved" | "dropped";

/** The key under which an owner's type says whether it is Copy or async. Absent at run time. */
export declare const ownershipKind: unique symbol;

/**
 * What the types know of an owner: that it is `"copy"`, that it has a `"sync"` destructor, or that it
 * has only an `"async"` one. `own` and `resource` infer it, and any owner passes for one of the whole union.
 *
 * @group Ownership
 */
export type OwnerKind = "copy" | "sync" | "async" | "other";

/** Any owner, as far as a type can tell one from a reference. */
export interface AnyOwner {
  readonly state: OwnerState;
  move(): unknown;
}

/** A synchronous drop, which an owner with only an async destructor lacks. */
export type SyncDrop<K> = [K] extends ["async"]
  ? { "its destructor is async: use `await using` or dropAsync()": never }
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
  return owner._loan.ending?.leaveScope?.();
}

/** The life of an owner: what every one of them can do, whatever it holds. */
export abstract class Owner<V = unknown> extends Handle<V> {
  /** Whether this handle still owns its value. Never throws. */
  get state(): OwnerState {
    return (deathOf(this._loan.node) ?? "owned") as OwnerState;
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
    this._loan.read();
    return this._cell.rules.storage.clone(this);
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
 * The owners that an `await using` has bound. A synchronous disposal is not the end of their scope, so
 * it can be refused with nothing lost.
 */
const awaited = new WeakSet<Handle>();
onAwaitUsing(Owner.prototype, (owner) => awaited.add(owner));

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
    else void this._loan.ending?.leaveScope?.();
  }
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
