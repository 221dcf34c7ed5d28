import { locate, type Site } from "../errors/site.js";
import type { Cell } from "../borrow/cell.js";
import type { Loan } from "../borrow/loan.js";
import type { EventKind } from "../borrow/observer.js";
import { RcBox } from "../owned/rc.js";

/** An owned value or a guard, from when it was made. */
export interface Life {
  readonly kind: "owner" | "guard";
  readonly name: string;
  readonly cell: Cell;
  readonly loan: Loan;
  readonly created: Site;
  moved?: Site;
  ended: boolean;
}

export interface Entry {
  readonly kind: EventKind;
  readonly name: string;
  readonly cell: Cell;
  readonly site: Site;
  /** Missing for a value that was made before the recording began. */
  readonly life: Life | undefined;
}

/** Whether `cell` is that of an `Rc` or a `Weak`, which holds a count and not the value. */
export const isCounted = (cell: Cell): boolean => !!cell.rules.yields;

/** The place of `site` as a path, which editors can open where they cannot a `file:` URL. */
export const placeOf = (site: Site): string | undefined =>
  locate(site)?.replace(/^file:\/\/(?:\/(?=\w:))?(.*)/, (_, path: string) =>
    decodeURIComponent(path),
  );

/** What happened to the values that one tracker can see. */
export class Recording {
  readonly entries: Entry[] = [];
  /** An owner's life is under its cell, which outlasts moves, and a guard's under its loan. */
  readonly lives = new Map<Cell | Loan, Life>();

  /**
   * Records an event if it happens `inside` the tracker, or concerns something that was made there.
   */
  add(inside: boolean, kind: EventKind, cell: Cell, loan: Loan, site: Site): void {
    const borrows = kind === "borrow" || kind === "borrowMut";
    const key = borrows || kind === "release" ? loan : cell;
    let life = this.lives.get(key);
    if (life ? life.ended : !inside || kind === "release") return;

    const { value, rules } = cell;
    const name = life?.name ?? (value instanceof RcBox ? `Rc<${rules.name}>` : rules.name);
    if (borrows || kind === "own") {
      life = { kind: borrows ? "guard" : "owner", name, cell, loan, created: site, ended: false };
      this.lives.set(key, life);
    } else if (life && kind === "move") {
      life.moved = site;
    } else if (life && kind !== "assign") {
      life.ended = true;
    }
    this.entries.push({ kind, name, cell, site, life });
  }
}
