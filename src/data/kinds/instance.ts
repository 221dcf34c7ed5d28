// A class's methods have no table. What they do is known only from the options of their owner.
import { asyncDisposeOf, disposeOf, dropsItself } from "../../core/destructor.js";
import { isOwner } from "../../core/handle.js";
import { callBare, prepareCall } from "../../view/arguments.js";
import { resultFor } from "../../view/invoke.js";
import type { Callable, Viewed } from "../../view/state.js";
import { admit, movingThrough } from "../store.js";
import type { Row } from "./rows.js";

/** Runs on the real object, which is what `#private` fields and native handles need. */
export const calls: Row = (view, method, args) => {
  view.loan.read();
  return resultFor(view, callBare(view, method, args));
};

/** Is listed in `mutators`. It may keep what it is given, so an owner is moved in. */
export const mutates: Row = (view, method, args) => {
  view.loan.write();
  const owners = admit(view.cell, args.filter(isOwner));
  // The views among the arguments are checked first, as a move may end them.
  const call = prepareCall(view, method, args);
  return movingThrough(view.cell, owners, (moved) => {
    let next = 0;
    for (const [at, arg] of args.entries()) if (isOwner(arg)) args[at] = moved[next++];
    return resultFor(view, call());
  });
};

/** Is a function of plain data that is listed in `mutators`. What it does to `this` is seen. */
export const mutatesInView: Row = ({ loan, proxy }, method, args) => {
  loan.write();
  return method.apply(proxy, args);
};

/** Whether `method` is the destructor of the value that `view` shows, under whatever name. */
export const isDestructor = ({ cell, bare }: Viewed, method: Callable): boolean =>
  bare === cell.value &&
  dropsItself(cell) &&
  (method === disposeOf(bare) || method === asyncDisposeOf(bare));
