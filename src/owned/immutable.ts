import { badArgument } from "../errors/arguments.js";
import { isOwner, type ownershipBrand } from "../core/handle.js";
import * as Flag from "../core/flags.js";
import { move } from "../core/move.js";
import type { sharedForm } from "../view/readonly.js";
import type { AnyOwner, ownershipKind } from "./owner.js";

/** What ends an owner, for which Rust asks no `mut`. */
type Consuming =
  | "move"
  | "drop"
  | "dropAsync"
  | `into${string}`
  | "add"
  | typeof Symbol.dispose
  | typeof Symbol.asyncDispose;

/**
 * The owner `O` as {@link immutable} gives it: it can be read, borrowed, moved and dropped.
 *
 * @rust a binding without `mut`
 * @group Ownership
 */
export type Immutable<O> = SharedFormOf<O> & ConsumingPartOf<O>;

type SharedFormOf<O> = O extends { readonly [sharedForm]: infer Shared } ? Shared : never;

type ConsumingPartOf<O> = Pick<
  O,
  keyof O & (Consuming | typeof ownershipBrand | typeof ownershipKind)
>;

/**
 * Moves `owner` into one that cannot change its value. A mutating method or a mutable borrow is then
 * E0596, a write to a field E0594, and `value =` E0384. `move()` gives a mutable owner again. What is
 * inside an {@link Rc} or a lock can still change.
 *
 * @throws E0382 if the owner is dead, E0505 under a guard, E0507 if reached through a borrow.
 * @rust `let` without `mut`
 * @group Ownership
 * @example
 * ```ts
 * using ports = immutable(Vec.of(80));
 * // @ts-expect-error: the types refuse it too
 * ports.push(443); // throws E0596
 * using more = ports.move();
 * more.push(443);
 * ```
 */
export function immutable<O extends AnyOwner>(owner: O): Immutable<O>;
export function immutable(owner: unknown): unknown {
  if (!isOwner(owner)) badArgument("owner", "an owner", owner);
  const next = move(owner);
  // The others lend what is inside them through a shared borrow too.
  if ("refMut" in next) next._loan.flags |= Flag.Immutable;
  return next;
}
