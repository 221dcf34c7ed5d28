// A class's methods have no table. What they do is known only from the options of their owner.
import { dropBy } from "../../borrow/drop.js";
import { asyncDisposeOf, disposeOf, dropsItself } from "../../borrow/destructor.js";
import type { Cell } from "../../borrow/cell.js";
import { isOwner } from "../../borrow/handle.js";
import { isCalledFrom, STREAMS } from "../../errors/callers.js";
import type { Callable, Key, Viewed } from "../state.js";
import { admit, moving } from "../store.js";
import { bareArguments } from "../untangle.js";
import { run, type Row } from "./rows.js";

export const isMutator = ({ rules }: Cell, key: Key): boolean => !!rules.mutators?.includes(key);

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
  return moving(owners, (moved) => {
    let next = 0;
    return run(
      view,
      method,
      moved.length ? bare.map((arg, at) => (isOwner(args[at]) ? moved[next++] : arg)) : bare,
    );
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

/** Ends the value. Through its owner's view that is the drop, and through a borrow it is refused. */
export const ends =
  (isAsync: (view: Viewed, method: Callable) => boolean): Row =>
  (view, method, args, key) => {
    const { cell, loan, bare } = view;
    // Node ends and destroys the streams that it pipes, which leaves them to their owner all the same.
    if (bare !== cell.value || ("pipe" in bare && isCalledFrom(STREAMS)))
      return calls(view, method, args, key);
    const given = bareArguments(args);
    return dropBy(
      { _cell: cell, _loan: loan },
      () => run(view, method, given),
      isAsync(view, method),
    );
  };

export const destroys = ends(({ bare }, method) => method === asyncDisposeOf(bare));
