// A class's methods have no table. What they do is known only from the options of their owner.
import { asyncDisposeOf, disposeOf, dropsItself } from "../../core/destructor.js";
import { isOwner } from "../../core/handle.js";
import { moving } from "../../core/move.js";

import { bareArguments } from "../../view/arguments.js";
import { run } from "../../view/invoke.js";
import type { Callable, Viewed } from "../../view/state.js";
import type { Row } from "./rows.js";
import { admit } from "../store.js";

/** Runs on the real object, which is what `#private` fields and native handles need. */
export const calls: Row = (view, method, args) => {
  view.loan.read();
  return run(view, method, bareArguments(args));
};

/** Is listed in `mutators`. It may keep what it is given, so an owner is moved in. */
export const mutates: Row = (view, method, args) => {
  view.loan.write();
  const owners = admit(view.cell, args.filter(isOwner));
  const bare = bareArguments(args);
  const call = (moved: unknown[]) => {
    let next = 0;
    return run(
      view,
      method,
      moved.length ? bare.map((arg, at) => (isOwner(args[at]) ? moved[next++] : arg)) : bare,
    );
  };
  return moving(owners, call, view.cell);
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
