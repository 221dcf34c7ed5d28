// Running a method on the object behind a view.
import type { Cell } from "../core/cell.js";
import { asyncDisposeOf } from "../core/destructor.js";
import { dropByCall } from "../core/drop-by-call.js";
import { invoke, prepareCall } from "./arguments.js";
import { lenderFor, type Callable, type Key, type Viewed } from "./state.js";

/** Calls `method`, which was found under `key`, as the one access that it is. */
export type Invoker<V = Viewed> = (view: V, method: Callable, args: unknown[], key: Key) => unknown;

/** Runs the method on the bare object. Where that returns itself, the caller gets the view. */
export const run = (view: Viewed, method: Callable, args: unknown[]): unknown =>
  resultFor(view, invoke(method, view.bare, args));

export const resultFor = ({ bare, proxy }: Viewed, result: unknown): unknown =>
  result === bare ? proxy : result;

/** As `run`, for a call that is exempt: not even the views among its arguments are checked. */
export const runUnchecked: Invoker = (view, method, args) =>
  run(
    view,
    method,
    args.map((arg) => lenderFor(view, arg)?.bare ?? arg),
  );

export const isMutator = ({ rules }: Cell, key: Key): boolean => !!rules.mutators?.includes(key);

/** The call of `method` as the drop of the value that `view` shows. */
export function endingCall(view: Viewed, method: Callable, args: unknown[], key: Key) {
  const call = prepareCall(view, method, args);
  return { key, run: () => resultFor(view, call()) };
}

/** Is the value's dispose method: through its owner's view the drop, and through a borrow refused. */
export const disposes: Invoker = (view, method, args, key) =>
  dropByCall(
    { _cell: view.cell, _loan: view.loan },
    { ...endingCall(view, method, args, key), async: method === asyncDisposeOf(view.bare) },
  );
