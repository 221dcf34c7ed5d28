// What both kinds of lock are: an owner that lends only by way of its queue.
import { Handle, type HandleClass } from "../core/handle.js";
import { take } from "../core/move.js";
import { share } from "../core/share.js";
import { Ref } from "../owned/handles.js";
import { jsonOf } from "../owned/json.js";
import type { Borrows } from "../owned/lender.js";

/** The methods that end a lock, and which it so lacks behind a shared borrow. */
export type Ends =
  "move" | "drop" | "dropAsync" | "intoInner" | typeof Symbol.dispose | typeof Symbol.asyncDispose;

export abstract class Lock<T> extends Handle<T> {
  /** The guards that are held now. Waiters are not counted. Never throws. */
  get borrows(): Borrows {
    return this._loan.guards;
  }

  /**
   * Ends the lock and returns the bare value, without running its destructor.
   *
   * @throws E0382 if this lock is dead, E0505 under a holder, E0507 if reached through a borrow.
   * @rust `Mutex::into_inner`
   */
  intoInner(): T {
    return take(this);
  }

  /**
   * The value, for `JSON.stringify`.
   *
   * @throws E0382 if this lock is dead, E0502 under a mutable guard.
   * @rust `serde::Serialize`
   */
  toJSON(): unknown {
    return jsonOf(this, () => new Ref(this._cell, share(this._loan)).toJSON());
  }
}

/** A lock in place of `owner`, which no one else has seen. */
export function around<L>(Class: HandleClass<L>, { _cell: cell, _loan: loan }: Handle): L {
  // A lock is never Copy: each copy would have a queue of its own.
  if (cell.rules.copy) cell.rules = { ...cell.rules, copy: false };
  return new Class(cell, loan);
}
