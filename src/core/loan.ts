import {
  behindSharedBorrow,
  borrowHasEnded,
  guardIsHeld,
  notMutable,
  ownerIsDead,
  type Action,
  type Ending,
  type Mode,
  type Purpose,
} from "../errors/messages.js";
import { here, settings, type Site } from "../errors/site.js";
import type { Call } from "./call.js";

// An enum, so that the compiler writes each test against a literal.
export const enum Flag {
  /** Read-only. On an ended loan: the borrow that met the conflict was a shared one. */
  Shared = 1,
  LentShared = 2,
  LentMut = 4,
  Ended = 8,
  /** It is in no tree, and stands for a loan that is. Each check asks that one. */
  Indirect = 16,
  Guard = 32,
  Root = 64,
  /** A shared loan that also serves references made from it. */
  Copied = 128,
  /** The root of a binding without `mut`. */
  Immutable = 256,
  Lent = LentShared | LentMut,
  BlocksRead = Ended | Indirect | LentMut,
  BlocksWrite = BlocksRead | LentShared | Shared | Immutable,
}

/** Stands for the borrows of owners that are nested in a loan's value. */
export interface NestedBorrows {
  /** The guard among them that refuses a borrow of the whole value. */
  blocker(mode: Mode): Loan | undefined;
  /** All the guards among them. */
  guards(): Loan[];
  /** The whole value is being borrowed, which ends those that conflict. */
  claim(action: Action, mode: Mode): void;
  /** The loan has lent, or with `ending` has ended. */
  change(ending?: Ending): void;
}

/** What few loans need, kept apart so that the rest are cheap to make. */
export class Attachments {
  /** The view of the value itself through this loan, and those of its parts by bare object. */
  declare view: { readonly bare: object; readonly proxy: object } | undefined;
  declare views: WeakMap<object, object> | undefined;
  /** Those of loans that have ended, whose views this one takes over in place of making new ones. */
  declare earlier: (Attachments | undefined)[] | undefined;
  declare nested: NestedBorrows | undefined;
  /** Of a nested handle's loan: the handle that is really stored, and the cell that it is in. */
  declare origin: readonly [handle: object, cell: object] | undefined;
  /** Of a guard that the library holds. It passes to the lender when a guard above it is released. */
  declare purpose: Purpose | undefined;
  /** Of a guard that is held until a promise settles. */
  declare call: Call | undefined;
  /** Of a lock's root: woken when one of its guards, or the loan itself, has ended. */
  declare queue: { wake(): void; calls(): Call[] } | undefined;

  declare site: Site;

  constructor(site?: Site) {
    this.site = site;
    this.view = this.views = this.earlier = this.nested = this.origin = undefined;
    this.purpose = this.call = this.queue = undefined;
  }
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
  declare private sharedChild: Loan | undefined;
  declare ending: Ending | undefined;
  declare attached: Attachments | undefined;

  constructor(name: string, flags: number = Flag.Root) {
    this.name = name;
    this.flags = flags;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.sharedChild = undefined;
    this.ending = this.attached = undefined;
  }

  /** Throws if the loan has ended. Ends nothing. */
  check(): void {
    if (this.flags & (Flag.Ended | Flag.Indirect)) this.expectAlive();
  }

  /** Reads through the loan, which ends its mutable children. */
  read(action: Action = "read"): void {
    if (this.flags & Flag.BlocksRead) this.access(action, "shared");
  }

  /** Writes through the loan, which ends all its children. */
  write(action: Action = "mutate"): void {
    if (this.flags & Flag.BlocksWrite) this.access(action, "mutable");
  }

  /** Reads or writes the value as a whole, which also meets the borrows of owners nested in it. */
  claim(action: Action, mode: Mode = "mutable"): void {
    const blocking = mode === "mutable" ? Flag.BlocksWrite : Flag.BlocksRead;
    if (this.flags & blocking || this.attached?.nested) {
      this.verify(action, mode);
      this.endConflicts(action, mode);
      this.node.attached?.nested?.claim(action, mode);
    }
  }

  /** Reads the values that a nested owner was reached through, and leaves its own loans alone. */
  reach(): void {
    this.check();
  }

  /** Makes a `&`. */
  share(): Loan {
    this.claim("borrow", "shared");
    const child = this.flags & Flag.Shared ? this : (this.sharedChild ??= this.adopt(Flag.Shared));
    child.flags |= Flag.Copied;
    return child;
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
  guard(mode: Mode): Loan {
    this.claim(borrowing(mode), mode);
    this.count(1);
    return this.adopt(mode === "mutable" ? Flag.Guard : Flag.Guard | Flag.Shared);
  }

  /** Ends a guard and what derives from it. Does nothing to one that has ended. */
  release(ending?: Ending): void {
    const { parent } = this;
    if (!parent) return;
    if (this.held) this.passGuardsTo(parent);
    this.unlink();
    this.end(ending ?? { action: "release", site: here() });
    parent.attached?.queue?.wake();
  }

  /** Ends the loan and all its descendants, guards included. */
  end(ending: Ending): void {
    if (this.first) this.endChildren(ending);
    this.close(ending, this.flags & (Flag.Shared | Flag.Root));
  }

  /** Throws what `claim` would throw, and changes nothing. */
  verify(action: Action, mode: Mode): void {
    this.expectPermitted(action, mode);
    refuseUnder(this.blocker(mode), action);
  }

  /** The borrow that is, or leads to, a guard in the way of a use of the whole value. */
  blocker(mode: Mode): Loan | undefined {
    return this.ownBlocker(mode) ?? this.node.attached?.nested?.blocker(mode);
  }

  /** As `blocker`, without the guards of nested owners. */
  ownBlocker(mode: Mode): Loan | undefined {
    if (!this.held || (mode === "shared" && !(this.flags & Flag.LentMut))) return undefined;
    let child = this.first!;
    while (!(child.flags & Flag.Guard || child.held)) child = child.next!;
    return child;
  }

  /** Every guard under this loan, and on the owners nested in its value. */
  heldGuards(): Loan[] {
    const own = this.held ? this.descendants().filter(({ flags }) => flags & Flag.Guard) : [];
    return own.concat(this.attached?.nested?.guards() ?? []);
  }

  /** The loan whose end has ended this one, if any has. */
  endedBy(): Loan | undefined {
    return this.ending && this;
  }

  /** Whether the loan has ended. */
  get hasEnded(): boolean {
    return (this.flags & (Flag.Ended | Flag.Indirect)) !== 0 && !!this.endedBy();
  }

  /** The node of the tree that this loan stands for. */
  get node(): Loan {
    return this;
  }

  /** The loan that keeps the views which are made through this one. */
  get viewKeeper(): Loan {
    return this;
  }

  /** What keeps the views of its shared references, if it has any. */
  get lentViews(): Attachments | undefined {
    return this.sharedChild?.attached;
  }

  /** The loan that forbids writing through this one, if any does. */
  get readOnlyBy(): Loan | undefined {
    return this.flags & (Flag.Shared | Flag.Immutable) ? this : undefined;
  }

  /** What to tell of the guard that this blocker is or leads to. */
  get cause(): Attachments | undefined {
    const inner =
      this.flags & Flag.Guard || !this.held ? undefined : this.blocker("mutable")!.cause;
    return inner?.purpose ? inner : this.attached;
  }

  /** The live guards under this loan. */
  get guards(): { shared: number; mutable: boolean } {
    const { flags, held } = this.node;
    return { shared: flags & Flag.LentMut ? 0 : held, mutable: !!(flags & Flag.LentMut && held) };
  }

  /** Its attachments, which are made if need be. It is then no longer idle. */
  attach(): Attachments {
    return (this.attached ??= new Attachments());
  }

  get root(): boolean {
    return !!(this.flags & Flag.Root);
  }

  /** Whether this is a live root or guard that only its handle refers to, so it can be reused. */
  get idle(): boolean {
    return (
      !(this.flags & (Flag.Lent | Flag.Ended | Flag.Copied | Flag.Immutable)) &&
      this.attached === undefined
    );
  }

  /** Ends the children that conflict with an access. No guard may be among them. */
  endConflicts(action: Action, mode: Mode): void {
    if (this.flags & (mode === "mutable" ? Flag.Lent : Flag.LentMut))
      this.endChildren({ action, site: here() });
  }

  private access(action: Action, mode: Mode): void {
    this.expectPermitted(action, mode);
    refuseUnder(this.ownBlocker(mode), action);
    this.endConflicts(action, mode);
  }

  private expectAlive(): void {
    const ended = this.endedBy();
    if (!ended) return;
    const { name, flags, attached } = ended;
    const ending = ended.ending!;
    if (flags & Flag.Root && ending.action !== "leave scope") throw ownerIsDead(name, ending);
    const mode = flags & Flag.Shared ? "shared" : "mutable";
    throw borrowHasEnded(name, mode, this.attached?.site ?? attached?.site, ending);
  }

  private expectPermitted(action: Action, mode: Mode): void {
    this.expectAlive();
    const source = mode === "mutable" && this.readOnlyBy;
    if (!source) return;
    if (!source.root)
      throw behindSharedBorrow(action, source.name, this.attached?.site ?? source.attached?.site);
    // An immutable owner can still give its value up, and an owner nested in it is one of its fields.
    if (action === "move" || action === "drop") return;
    const isField = action === "assign to" && source !== this;
    throw notMutable(isField ? "assign into" : action, source.name);
  }

  private adopt(flags: number): Loan {
    const child = new Loan(this.name, flags);
    this.link(child);
    if (settings.trace) child.attached = new Attachments(here());
    return child;
  }

  private link(child: Loan): this {
    child.parent = this;
    child.previous = undefined;
    child.next = this.first;
    if (child.next) child.next.previous = child;
    this.first = child;
    this.flags |= child.flags & Flag.Shared ? Flag.LentShared : Flag.LentMut;
    this.attached?.nested?.change();
    return this;
  }

  /** The guards that the library holds outlast the guard which they were made through. */
  private passGuardsTo(parent: Loan): void {
    for (const heir of this.descendants(hasPurpose).filter(hasPurpose)) {
      heir.unlink();
      parent.link(heir).count(1 + heir.held);
    }
  }

  private unlink(): void {
    const { previous, next } = this;
    const parent = this.parent!;
    parent.count(-1 - this.held);
    if (next) next.previous = previous;
    if (previous) previous.next = next;
    else parent.first = next;
    if (!parent.first) parent.flags &= ~Flag.Lent;
  }

  private count(guards: number): void {
    this.held += guards;
    for (let loan = this.parent; loan; loan = loan.parent) loan.held += guards;
  }

  /** Iterates, because reborrows can nest deeper than the call stack. */
  private descendants(stopAt?: (loan: Loan) => boolean): Loan[] {
    const found: Loan[] = [this];
    for (const loan of found) {
      if (loan !== this && stopAt?.(loan)) continue;
      for (let child = loan.first; child; child = child.next) found.push(child);
    }
    return found.slice(1);
  }

  private endChildren(ending: Ending): void {
    const kind = this.flags & Flag.LentMut ? 0 : Flag.Shared;
    const doomed = this.descendants();
    this.first = this.sharedChild = undefined;
    this.flags &= ~Flag.Lent;
    for (const loan of doomed) loan.close(ending, kind);
  }

  private close(ending: Ending, kind: number): void {
    const { attached } = this;
    this.flags = Flag.Ended | kind;
    this.ending = ending;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.sharedChild = undefined;
    if (!attached) return;
    this.attached = attached.site && new Attachments(attached.site);
    attached.nested?.change(ending);
    attached.queue?.wake();
  }
}

const hasPurpose = (loan: Loan) => !!loan.attached?.purpose;

export const borrowing = (mode: Mode): Action => (mode === "mutable" ? "mutably borrow" : "borrow");

function refuseUnder(guard: Loan | undefined, action: Action): void {
  if (guard)
    throw guardIsHeld(action, guard.name, guard.readOnlyBy ? "shared" : "mutable", guard.cause);
}

/** A loan that has ended, to stand in for one that is gone. */
export function endedLoan(name: string, ending: Ending, flags: number = Flag.Root): Loan {
  const loan = new Loan(name, flags);
  loan.end(ending);
  return loan;
}
