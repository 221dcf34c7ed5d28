// Taking the guard of a lock: at once, after a wait, or for a callback.
import { badArgument, expectFunction, expectOptions } from "../errors/arguments.js";
import { here, type Site } from "../errors/site.js";
import type { Cell } from "../borrow/cell.js";
import { release } from "../borrow/guard.js";
import type { Handle } from "../borrow/handle.js";
import { guardWithin } from "../borrow/joint.js";
import type { Loan } from "../borrow/loan.js";
import { notify } from "../borrow/observer.js";
import { reuseGuard } from "../borrow/reuse.js";
import { valueReference } from "../owned/ref.js";
import { Queue } from "./queue.js";

/**
 * The options of a wait for a lock.
 *
 * @group Locks
 */
export interface LockOptions {
  /** Ends the wait, which then rejects with the signal's reason. It has no effect once the lock is taken. */
  signal?: AbortSignal;
}

function signalOf(options: LockOptions): AbortSignal | undefined {
  expectOptions(options, { signal: "object" });
  const { signal } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== "function")
    badArgument("options.signal", "an AbortSignal", signal);
  return signal;
}

/** The guard of a lock that is free. If the lock is nested, it also borrows what that is in. */
function guardOf(cell: Cell, loan: Loan, mutable: boolean, site: Site): Loan {
  const root = loan.plain;
  const guard = reuseGuard(cell, root, mutable) ?? root.guard(mutable);
  if (site) guard.extend().site = site;
  const held = root === loan ? guard : guardWithin(guard, loan);
  notify(mutable ? "borrowMut" : "borrow", cell, held, site);
  return held;
}

/** The guard, unless one is in its way or someone has been waiting longer. */
export function tryAcquire<G>(lock: Handle, mutable: boolean, releasable = true): G | undefined {
  const { _cell: cell, _loan: loan } = lock;
  loan.reach();
  const root = loan.plain;
  if (root.extras?.queue || root.blocker(mutable, false)) return undefined;
  return valueReference(cell, guardOf(cell, loan, mutable, here()), mutable, releasable) as G;
}

export function acquire<G>(
  lock: Handle,
  mutable: boolean,
  options: LockOptions | undefined,
  releasable = true,
): Promise<G> {
  try {
    const signal = options === undefined ? undefined : signalOf(options);
    if (signal?.aborted) throw signal.reason;
    const guard = tryAcquire<G>(lock, mutable, releasable);
    return guard ? Promise.resolve(guard) : wait(lock, mutable, signal, releasable);
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- a signal's reason can be anything
    return Promise.reject(error);
  }
}

function wait<G>(
  { _cell: cell, _loan: loan }: Handle,
  mutable: boolean,
  signal: AbortSignal | undefined,
  releasable: boolean,
): Promise<G> {
  const site = here();
  return new Promise((resolve, reject) => {
    const grant = () => {
      loan.check();
      resolve(valueReference(cell, guardOf(cell, loan, mutable, site), mutable, releasable) as G);
    };
    Queue.join(loan.plain, { mutable, signal, grant, reject });
  });
}

export async function acquireFor<U>(
  lock: Handle,
  mutable: boolean,
  fn: (reference: never) => U,
  options: LockOptions | undefined,
): Promise<Awaited<U>> {
  expectFunction("fn", fn);
  const reference = await acquire<Handle>(lock, mutable, options, false);
  try {
    reference._loan.check();
    return await fn(reference as never);
  } finally {
    release(reference);
  }
}
