import type { Site } from "../errors/site.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import type { EventKind } from "../core/observer.js";
import { RcBox } from "../rc/rc.js";
import type { Misuse, Watched } from "./watch/records.js";

/** An owned value or a guard, from when it was made. */
export interface Life {
  readonly kind: "owner" | "guard";
  readonly name: string;
  readonly cell: Cell;
  readonly loan: Loan;
  readonly created: Site;
  moved?: Site;
  /** Its latest events, and how many there were in all. An owner's include those of its guards. */
  readonly history: Entry[];
  events: number;
  /** Of an owner: the loans of its guards, which end with it. */
  guards?: Set<Loan>;
}

export interface Entry {
  /** Its place in the order of the recording's events. */
  readonly index: number;
  readonly kind: EventKind;
  readonly name: string;
  readonly cell: Cell;
  readonly site: Site;
  /** Missing for a value that was made before the recording began. */
  readonly life: Life | undefined;
}

/** Whether `cell` is that of an `Rc` or a `Weak`, which holds a count and not the value. */
export const isCounted = (cell: Cell): boolean => !!cell.rules.leftToDrop;

/** How many events a life remembers, for the message that reports its leak. */
export const HISTORY = 40;

/** The values that one tracker can see. It remembers only those that are alive. */
export class Recording {
  /** An owner's life is under its cell, which outlasts moves, and a guard's under its loan. */
  readonly lives = new Map<Cell | Loan, Life>();
  /** The values from outside the recording that may have been given one of its owners. */
  readonly hosts = new Set<Cell>();
  /** The watched objects that may still be open, and the mistakes that were made with any. */
  readonly watched = new Set<Watched>();
  readonly misuses: Misuse[] = [];
  /** Whether the trackers around this one are kept from seeing its values. */
  isolated = false;
  readonly #listener: ((entry: Entry) => void) | undefined;
  #count = 0;

  /** `listener` is told of each event that is recorded. */
  constructor(listener?: (entry: Entry) => void) {
    this.#listener = listener;
  }

  /**
   * Records an event if it happens `inside` the tracker, or concerns something that was made there.
   */
  add(inside: boolean, kind: EventKind, cell: Cell, loan: Loan, site: Site): void {
    const borrows = kind === "borrow" || kind === "borrowMut";
    const ends = kind === "drop" || kind === "take";
    if (ends || (inside && kind === "own")) this.hosts.delete(cell);
    const key = borrows || kind === "release" ? loan : cell;
    let life = this.lives.get(key);
    if (!life && (!inside || kind === "release")) return;

    const { value, rules } = cell;
    const name = life?.name ?? (value instanceof RcBox ? `Rc<${rules.name}>` : rules.name);
    if (borrows || kind === "own") {
      const role = borrows ? "guard" : "owner";
      life = { kind: role, name, cell, loan, created: site, history: [], events: 0 };
      this.lives.set(key, life);
    }
    const owner = this.lives.get(cell);
    if (life && kind === "move") life.moved = site;
    if (owner && borrows) (owner.guards ??= new Set()).add(loan);
    if (kind === "release") owner?.guards?.delete(loan);
    if (ends || kind === "release") this.lives.delete(key);
    if (ends) life?.guards?.forEach((guard) => this.lives.delete(guard));

    const entry = { index: this.#count++, kind, name, cell, site, life };
    const keeper = owner ?? life;
    if (keeper && keeper.history.push(entry) > HISTORY) keeper.history.shift();
    if (keeper) keeper.events++;
    this.#listener?.(entry);
  }

  /** Notes that the value in `cell` may have been given an owner. */
  stored(cell: Cell): void {
    if (!this.lives.has(cell)) this.hosts.add(cell);
  }
}
