import { badArgument } from "../errors/arguments.js";
import { Cell } from "../core/cell.js";
import { fill } from "../core/contents.js";
import { Handle } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { expectUnowned } from "../core/marks.js";
import { born } from "../core/move.js";
import { unwrap } from "../view/state.js";
import { Owned } from "../owned/handles.js";
import { lease } from "./lease.js";
import {
  contractOf,
  NO_OPTIONS,
  type ResourceOptions,
  type WithDrop,
  type WithDropAsync,
} from "./options.js";
import { RESOURCE } from "./storage.js";

/** Which of its dispose methods a `T` is dropped by. */
type DisposalOf<T> = 0 extends 1 & T ? "sync" : [T] extends [Disposable] ? "sync" : "async";

/**
 * Owns something with a life of its own, such as a connection, a file or a WebAssembly object. Its
 * view is shallow: each access is checked, methods run on the real object, and their results are
 * bare. A method that returns a promise borrows the resource until that settles, so a missing
 * `await` is caught.
 *
 * @throws `TypeError` for a bad option, or a method name that the value lacks. The value is then
 * neither owned nor dropped.
 * @throws E0382 if the value already has an owner.
 * @rust `impl Drop`
 * @group Resources
 * @example
 * ```ts
 * const connect = () => ({ query: async (sql: string) => [sql], release() {} });
 *
 * function users() {
 *   using client = resource(connect(), { name: "client", drop: "release" });
 *   return client.value.query("SELECT * FROM users");
 * }
 * users(); // throws E0597
 * ```
 */
export function resource<T>(value: T, options: WithDrop<T>): Owned<T, "sync">;
/**
 * Owns a resource with only an async destructor, which needs `await using`.
 *
 * @throws `TypeError` for a bad option, E0382 if the value already has an owner.
 * @rust `impl Drop`
 * @group Resources
 * @example
 * ```ts
 * const begin = () => ({ commit: async () => "committed", async rollback() {} });
 *
 * await using tx = resource(begin(), { dropAsync: "rollback", consumes: ["commit"] });
 * await tx.value.commit(); // => "committed"
 * tx.state; // => "dropped"
 * ```
 */
export function resource<T>(value: T, options: WithDropAsync<T>): Owned<T, "async">;
/**
 * Owns a resource whose destructor is its `[Symbol.dispose]`, or else its `[Symbol.asyncDispose]`.
 *
 * @throws `TypeError` for a bad option or a value with neither, E0382 if it already has an owner.
 * @rust `impl Drop`
 * @group Resources
 */
export function resource<T extends Disposable | AsyncDisposable>(
  value: T,
  options?: ResourceOptions<T>,
): Owned<T, DisposalOf<T>>;
/** @hidden Of four overloads the compiler explains only the last, which keeps its message short. */
export function resource<T>(value: T, options: WithDrop<T>): Owned<T, "sync">;
export function resource<T>(given: T, options: ResourceOptions<T> = NO_OPTIONS): unknown {
  if (given instanceof Handle) badArgument("value", "a bare value, and no handle", given);
  const value = unwrap(given);
  const rules = contractOf(value, options, RESOURCE);
  const cell = new Cell(undefined as T, rules);
  expectUnowned(value, rules.name);
  if (options.borrowsFrom !== undefined) cell.lease = lease(options.borrowsFrom, rules.name);
  fill(cell, value);
  return born(new Owned(cell, new Loan(rules.name)));
}
