// The owners and guards of one check.
import type { Site } from "../../errors/site.js";
import type { Cell } from "../../core/cell.js";
import type { Loan } from "../../core/loan.js";
import type { EventKind } from "../../core/observer.js";
import { RcBox } from "../../rc/rc.js";

/** An owned value or a guard as a timeline shows it. It keeps nothing of the value alive. */
export interface Column {
  readonly kind: "owner" | "guard";
  readonly name: string;
  /** The same for an owner and its guards. */
  readonly value: symbol;
}

/** An owned value or a guard, from when it was made. */
export interface Life {
  readonly column: Column;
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
  readonly value: symbol;
  /** Whether it concerns an `Rc` or a `Weak`. */
  readonly isCounted: boolean;
  readonly site: Site;
  /** Missing for a value that was made before the recording began. */
  readonly column: Column | undefined;
}

/** Hears of each event that is recorded. */
export interface EventLog {
  add(entry: Entry): void;
}

/** Whether `cell` is that of an `Rc` or a `Weak`, which holds a count and not the value. */
export const isCounted = (cell: Cell): boolean => !!cell.rules.leftToDrop;

/** How many events a life remembers, for the message that reports its leak. */
export const HISTORY = 40;

const ids = new WeakMap<Cell, symbol>();

/** The values that one check can see. It remembers only those that are alive. */
export class Recording {
  /** An owner's life is under its cell, which outlasts moves, and a guard's under its loan. */
  readonly lives = new Map<Cell | Loan, Life>();
  /** The values from outside the recording that may have been given one of its owners. */
  readonly hosts = new Set<Cell>();
  #count = 0;

  /** With `countsAll`, an owner that needs no drop can leak too. */
  constructor(
    readonly countsAll = false,
    readonly log?: EventLog,
  ) {}

  /** Records an event if it happens `inside` the check, or concerns something that was made there. */
  add(inside: boolean, kind: EventKind, cell: Cell, loan: Loan, site: Site): void {
    const borrows = kind === "borrow" || kind === "borrowMut";
    const ends = kind === "drop" || kind === "take";
    if (ends || (inside && kind === "own")) this.hosts.delete(cell);
    const key = borrows || kind === "release" ? loan : cell;
    let life = this.lives.get(key);
    if (!life && (!inside || kind === "release")) return;

    const { rules } = cell;
    const name =
      life?.column.name ?? (cell.value instanceof RcBox ? `Rc<${rules.name}>` : rules.name);
    if (!ids.has(cell)) ids.set(cell, Symbol());
    const value = ids.get(cell)!;
    if (borrows || kind === "own") {
      const column: Column = { kind: borrows ? "guard" : "owner", name, value };
      life = { column, cell, loan, created: site, history: [], events: 0 };
      this.lives.set(key, life);
    }
    const owner = this.lives.get(cell);
    if (life && kind === "move") life.moved = site;
    if (owner && borrows) (owner.guards ??= new Set()).add(loan);
    if (kind === "release") owner?.guards?.delete(loan);
    if (ends || kind === "release") this.lives.delete(key);
    if (ends) life?.guards?.forEach((guard) => this.lives.delete(guard));

    const index = this.#count++;
    const entry = {
      index,
      kind,
      name,
      value,
      isCounted: isCounted(cell),
      site,
      column: life?.column,
    };
    const keeper = owner ?? life;
    if (keeper && keeper.history.push(entry) > HISTORY) keeper.history.shift();
    if (keeper) keeper.events++;
    this.log?.add(entry);
  }

  /** Notes that the value in `cell` may have been given an owner. */
  stored(cell: Cell): void {
    if (!this.lives.has(cell)) this.hosts.add(cell);
  }
}
