// Taking the guard of a lock: at once, after a wait, or for a callback.
import { badArgument, expectFunction, expectOptions } from "../errors/arguments.js";
import type { Mode } from "../errors/messages.js";
import { here, type Site } from "../errors/site.js";
import { Call } from "../core/call.js";
import type { Holder } from "../core/cell.js";
import { release } from "../core/guard.js";
import type { Handle } from "../core/handle.js";
import { hooks, notifyBorrow } from "../core/observer.js";
import { NativePromise } from "../core/promises.js";
import { reuseGuard } from "../core/reuse.js";
import { valueGuard, valueReference } from "../owned/handles.js";
import { guardWithin } from "../data/nested/joint.js";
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

/** One request for a guard. With `call`, the guard is held for that, and not handed to the user. */
interface Request {
  readonly mode: Mode;
  readonly site: Site;
  readonly call?: Call;
}

/** The guard of a lock that is free. If the lock is nested, it also borrows what that is in. */
function grant({ _cell: cell, _loan: loan }: Holder, { mode, site, call }: Request): Handle {
  const root = loan.node;
  const guard = reuseGuard(cell, root, mode) ?? root.guard(mode);
  if (site) guard.attach().site = site;
  if (call) guard.attach().call = call;
  const held = root === loan ? guard : guardWithin(guard, loan);
  notifyBorrow(mode, cell, held, site);
  return call ? valueReference(cell, held, mode) : valueGuard(cell, held, mode);
}

/** Whether no guard is in the way, and no one has been waiting longer. */
function isFree({ _loan: loan }: Handle, mode: Mode): boolean {
  loan.reach();
  return !loan.node.attached?.queue && !loan.node.ownBlocker(mode);
}

export const tryAcquire = <G>(lock: Handle, mode: Mode): G | undefined =>
  isFree(lock, mode) ? (grant(lock, { mode, site: here() }) as G) : undefined;

export function acquire<G>(
  lock: Handle,
  mode: Mode,
  options: LockOptions | undefined,
  call?: Call,
): Promise<G> {
  try {
    const signal = options === undefined ? undefined : signalOf(options);
    if (signal?.aborted) throw signal.reason;
    const request = { mode, site: here(), call };
    return isFree(lock, mode)
      ? NativePromise.resolve(grant(lock, request) as G)
      : wait(lock, request, signal);
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- a signal's reason can be anything
    return NativePromise.reject(error);
  }
}

function wait<G>(
  { _cell, _loan }: Handle,
  request: Request,
  signal: AbortSignal | undefined,
): Promise<G> {
  const { mode, site, call } = request;
  const join = (resolve: (guard: G) => void, reject: (reason: unknown) => void, call: Call) => {
    const serve = () => {
      _loan.check();
      resolve(grant({ _cell, _loan }, request) as G);
    };
    const bound = hooks.observer?.waiting(_cell, _loan.node, serve) ?? serve;
    Queue.join(_loan.node, { mode, site, signal, call, grant: bound, reject });
  };
  // Only the promise that the user gets has to tell whether it is awaited.
  if (call) return new NativePromise((resolve, reject) => join(resolve, reject, call));
  const turn = new Call<G>();
  join(turn.resolve, turn.reject, turn);
  return turn.promise;
}

export function acquireFor<U>(
  lock: Handle,
  mode: Mode,
  fn: (reference: never) => U,
  options: LockOptions | undefined,
): Promise<Awaited<U>> {
  const call = new Call<Awaited<U>>();
  const run = (reference: Handle) => {
    const use = () => {
      reference._loan.check();
      return fn(reference as never);
    };
    call.settle(use, () => release(reference));
  };
  try {
    expectFunction("fn", fn);
    void acquire<Handle>(lock, mode, options, call).then(run, call.reject);
  } catch (error) {
    call.reject(error);
  }
  return call.promise;
}
