import {
  behindSharedBorrow,
  borrowHasEnded,
  guardIsHeld,
  notMutable,
  ownerIsDead,
  type Action,
  type Ending,
  type Purpose,
} from "../errors/messages.js";
import { here, settings, type Site } from "../errors/site.js";

// An enum, so that the compiler writes each test against a literal.
export const enum Flag {
  /** Read-only. On an ended loan: the borrow that met the conflict was a shared one. */
  Shared = 1,
  LentShared = 2,
  LentMut = 4,
  Ended = 8,
  Joint = 16,
  Guard = 32,
  Root = 64,
  /** A shared loan that also serves references made from it. */
  Copied = 128,
  /** The root of a binding without `mut`. */
  Immutable = 256,
  Lent = LentShared | LentMut,
  BlocksRead = Ended | Joint | LentMut,
  BlocksWrite = BlocksRead | LentShared | Shared | Immutable,
}

/** Stands for the borrows of owners that are nested in a loan's value. See `joint.ts`. */
export interface Nest {
  /** The guard among them that refuses a borrow of the whole value. */
  blocker(exclusive: boolean): Loan | undefined;
  /** The whole value is being borrowed, which ends those that conflict. */
  claim(action: Action, exclusive: boolean): void;
  /** The loan has lent, or with `ending` has ended. */
  change(ending?: Ending): void;
}

/** What few loans need, kept apart so that the rest are cheap to make. */
export class Extras {
  /** The first view through this loan, and the others by bare object. */
  view: { readonly bare: object; readonly proxy: object } | undefined;
  views:
    | (Pick<WeakMap<object, object>, "get"> & { set(bare: object, view: object): unknown })
    | undefined;
  nest: Nest | undefined;
  /** Of a nested handle's loan: the handle that is really stored, and the cell that it is in. */
  origin: readonly [handle: object, cell: object] | undefined;
  /** Of a guard that the library holds. It passes to the lender when a guard above it is released. */
  purpose: Purpose | undefined;
  /** Of a lock's root: woken when one of its guards, or the loan itself, has ended. */
  queue: { wake(): void } | undefined;

  constructor(public site?: Site) {}
}

/**
 * A permission to use one value. An owner holds the root, and every borrow is a node under it.
 *
 * Invariants:
 * - The live children of a loan are all shared or all mutable, and its flags say which.
 * - Every descendant of an ended loan has ended, so no check looks at an ancestor.
 * - `held` counts the guards among the descendants. An access that conflicts with the children
 *   throws if it is above zero, and otherwise ends them.
 */
export class Loan {
  declare readonly name: string;
  declare flags: number;
  declare held: number;
  declare parent: Loan | undefined;
  // The children are a doubly linked list, so that a guard leaves it in O(1).
  declare first: Loan | undefined;
  declare next: Loan | undefined;
  declare previous: Loan | undefined;
  /** The one child that serves every shared reference. */
  declare private record: Loan | undefined;
  declare ending: Ending | undefined;
  declare extras: Extras | undefined;

  constructor(name: string, flags: number = Flag.Root) {
    this.name = name;
    this.flags = flags;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.record = undefined;
    this.ending = this.extras = undefined;
  }

  /** Throws if the loan has ended. Ends nothing. */
  check(): void {
    if (this.flags & (Flag.Ended | Flag.Joint)) this.verify();
  }

  /** Reads through the loan, which ends its mutable children. */
  read(action: Action = "read"): void {
    if (this.flags & Flag.BlocksRead) this.access(action, false);
  }

  /** Writes through the loan, which ends all its children. */
  write(action: Action = "mutate"): void {
    if (this.flags & Flag.BlocksWrite) this.access(action, true);
  }

  /** Reads or writes the value as a whole, which also meets the borrows of owners nested in it. */
  claim(action: Action, exclusive = true): void {
    if (this.flags & (exclusive ? Flag.BlocksWrite : Flag.BlocksRead) || this.extras?.nest) {
      this.access(action, exclusive, true);
      this.plain.extras?.nest?.claim(action, exclusive);
    }
  }

  /** Reads the values that a nested owner was reached through, and leaves its own loans alone. */
  reach(): void {
    this.check();
  }

  /** Makes a `&`. */
  share(): Loan {
    this.claim("borrow", false);
    const record = this.flags & Flag.Shared ? this : (this.record ??= this.adopt(Flag.Shared));
    record.flags |= Flag.Copied;
    return record;
  }

  /** Makes a `&mut`. */
  lend(): Loan {
    this.claim("mutably borrow");
    return this.part();
  }

  /** Makes a `&mut` to a part that no other child covers, and so leaves its siblings alone. */
  part(): Loan {
    return this.adopt(0);
  }

  /** Makes a borrow that refuses conflicts until it is released. */
  guard(mutable: boolean): Loan {
    this.claim(mutable ? "mutably borrow" : "borrow", mutable);
    this.count(1);
    return this.adopt(mutable ? Flag.Guard : Flag.Guard | Flag.Shared);
  }

  /** Ends a guard and what derives from it. Does nothing to one that has ended. */
  release(ending?: Ending): void {
    const { parent } = this;
    if (!parent) return;
    const heirs = this.held ? this.descendants(true).filter((loan) => loan.extras?.purpose) : [];
    for (const loan of [...heirs, this]) loan.unlink();
    for (const heir of heirs) parent.link(heir).count(1 + heir.held);
    this.end(ending ?? { action: "release", site: here() });
    parent.extras?.queue?.wake();
  }

  /** Ends the loan and all its descendants, guards included. */
  end(ending: Ending): void {
    if (this.first) this.endChildren(ending);
    this.close(ending, this.flags & (Flag.Shared | Flag.Root));
  }

  /** Throws what an access would throw, and changes nothing. With no action, as `check`. */
  verify(action?: Action, exclusive = false, whole = false): void {
    const site = this.extras?.site;
    const ended = this.fate();
    if (ended) {
      const { name, flags, extras } = ended;
      const ending = ended.ending!;
      if (flags & Flag.Root && ending.action !== "leave scope") throw ownerIsDead(name, ending);
      throw borrowHasEnded(name, !(flags & Flag.Shared), site ?? extras?.site, ending);
    }
    if (!action) return;
    const shared = exclusive && this.shared;
    if (shared && !shared.root)
      throw behindSharedBorrow(action, shared.name, site ?? shared.extras?.site);
    // An immutable owner can still give its value up, and an owner nested in it is one of its fields.
    if (shared && action !== "move" && action !== "drop") {
      const field = action === "assign to" && shared !== this;
      throw notMutable(field ? "assign into" : action, shared.name);
    }
    const guard = this.blocker(exclusive, whole);
    if (guard) throw guardIsHeld(action, guard.name, !guard.shared, guard.cause);
  }

  /** The borrow that is, or leads to, a guard in the way of an access. */
  blocker(exclusive: boolean, whole = true): Loan | undefined {
    if (this.held && (exclusive || this.flags & Flag.LentMut)) {
      let child = this.first!;
      while (!(child.flags & Flag.Guard || child.held)) child = child.next!;
      return child;
    }
    return whole ? this.extras?.nest?.blocker(exclusive) : undefined;
  }

  /** The loan whose end has ended this one, if any has. */
  fate(): Loan | undefined {
    return this.ending && this;
  }

  /** Whether the loan has ended. */
  get over(): boolean {
    return (this.flags & (Flag.Ended | Flag.Joint)) !== 0 && !!this.fate();
  }

  /** The node of the tree that this loan stands for. */
  get plain(): Loan {
    return this;
  }

  /** The loan that keeps the views which are made through this one. */
  get host(): Loan {
    return this;
  }

  /** The loan that forbids writing through this one, if any does. */
  get shared(): Loan | undefined {
    return this.flags & (Flag.Shared | Flag.Immutable) ? this : undefined;
  }

  /** What to tell of the guard that this blocker is or leads to. */
  get cause(): Extras | undefined {
    const inner = this.flags & Flag.Guard || !this.held ? undefined : this.blocker(true)!.cause;
    return inner?.purpose ? inner : this.extras;
  }

  /** The live guards under this loan. */
  get guards(): { shared: number; mutable: boolean } {
    const { flags, held } = this.plain;
    return { shared: flags & Flag.LentMut ? 0 : held, mutable: !!(flags & Flag.LentMut && held) };
  }

  /** Its extras, which are made if need be. It is then no longer idle. */
  extend(): Extras {
    return (this.extras ??= new Extras());
  }

  get root(): boolean {
    return !!(this.flags & Flag.Root);
  }

  /** Whether this is a live root or guard that only its handle refers to, so it can be reused. */
  get idle(): boolean {
    return (
      !(this.flags & (Flag.Lent | Flag.Ended | Flag.Copied | Flag.Immutable)) &&
      this.extras === undefined
    );
  }

  /** Ends the children that conflict with an access, unless that is refused. */
  access(action: Action, exclusive: boolean, whole = false): void {
    this.verify(action, exclusive, whole);
    if (this.flags & (exclusive ? Flag.Lent : Flag.LentMut))
      this.endChildren({ action, site: here() });
  }

  private adopt(flags: number): Loan {
    const child = new Loan(this.name, flags);
    this.link(child);
    if (settings.trace) child.extras = new Extras(here());
    return child;
  }

  private link(child: Loan): this {
    child.parent = this;
    child.previous = undefined;
    if ((child.next = this.first)) child.next.previous = child;
    this.first = child;
    this.flags |= child.flags & Flag.Shared ? Flag.LentShared : Flag.LentMut;
    this.extras?.nest?.change();
    return this;
  }

  private unlink(): void {
    const { previous, next } = this;
    const parent = this.parent!;
    parent.count(-1 - this.held);
    if (next) next.previous = previous;
    if (previous) previous.next = next;
    else if (!(parent.first = next)) parent.flags &= ~Flag.Lent;
  }

  private count(guards: number): void {
    this.held += guards;
    for (let loan = this.parent; loan; loan = loan.parent) loan.held += guards;
  }

  /** Iterates, because reborrows can nest deeper than the call stack. */
  private descendants(stopAtPurpose: boolean): Loan[] {
    const found: Loan[] = [this];
    for (const loan of found) {
      if (stopAtPurpose && loan !== this && loan.extras?.purpose) continue;
      for (let child = loan.first; child; child = child.next) found.push(child);
    }
    return found.slice(1);
  }

  private endChildren(ending: Ending): void {
    const kind = this.flags & Flag.LentMut ? 0 : Flag.Shared;
    const doomed = this.descendants(false);
    this.first = this.record = undefined;
    this.flags &= ~Flag.Lent;
    for (const loan of doomed) loan.close(ending, kind);
  }

  private close(ending: Ending, kind: number): void {
    const { extras } = this;
    this.flags = Flag.Ended | kind;
    this.ending = ending;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.record = undefined;
    if (!extras) return;
    this.extras = extras.site && new Extras(extras.site);
    extras.nest?.change(ending);
    extras.queue?.wake();
  }
}

/** A loan that has ended, to stand in for one that is gone. */
export function endedLoan(name: string, ending: Ending, flags: number = Flag.Root): Loan {
  const loan = new Loan(name, flags);
  loan.end(ending);
  return loan;
}
