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
import * as Flag from "./flags.js";
import { countGuards, descendants, link, unlink, type TreeNode } from "./loan-tree.js";

/** Stands for the borrows of owners that are nested in a loan's value. */
export interface NestedBorrows {
  /** The guard among them that refuses a borrow of the whole value. */
  blocker(mode: Mode): Loan | undefined;
  /** Whether one of those would be known without optional views too. */
  isTaken(mode: Mode): boolean;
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
  /** Gives an earlier view of `value`, to serve in place of the `fresh` one. */
  declare reuseView: ((value: object, fresh: object) => object) | undefined;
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
    this.view = this.views = this.reuseView = this.nested = this.origin = undefined;
    this.purpose = this.call = this.queue = undefined;
  }
}

/**
 * A permission to use one value. An owner holds the root, and every borrow is a node under it. A
 * borrow is a guard, which refuses what conflicts with it, or a reference, which that ends.
 *
 * Invariants:
 * - The live children of a loan are all shared or all mutable, and its flags say which.
 * - Every descendant of an ended loan has ended, so no check looks at an ancestor.
 * - `held` counts the guards among the descendants. An access that conflicts with the children
 *   throws if it is above zero, and otherwise ends them.
 *
 * So each use is one test of the flags. Only if that fails does it take the slow way: refuse what is
 * not permitted, refuse under a guard, and end the references that conflict.
 */
export class Loan implements TreeNode<Loan> {
  declare readonly name: string;
  declare flags: number;
  declare held: number;
  declare parent: Loan | undefined;
  declare first: Loan | undefined;
  declare next: Loan | undefined;
  declare previous: Loan | undefined;
  /** The one child that serves every shared reference. */
  declare sharedChild: Loan | undefined;
  declare ending: Ending | undefined;
  declare attached: Attachments | undefined;

  constructor(name: string, flags: number = Flag.Root) {
    this.name = name;
    this.flags = flags;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.sharedChild = undefined;
    this.ending = this.attached = undefined;
  }

  // Using the value.

  /** Throws if the loan has ended. Ends nothing. */
  check(): void {
    if (this.flags & (Flag.Ended | Flag.Indirect)) expectAlive(this);
  }

  /** Reads through the loan, which ends its mutable children. */
  read(action: Action = "read"): void {
    if (this.flags & Flag.BlocksRead) access(this, action, "shared");
  }

  /** Writes through the loan, which ends all its children. */
  write(action: Action = "mutate"): void {
    if (this.flags & Flag.BlocksWrite) access(this, action, "mutable");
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

  /** Throws what `claim` would throw, and changes nothing. */
  verify(action: Action, mode: Mode): void {
    expectPermitted(this, action, mode);
    refuseUnder(this.blocker(mode), action);
  }

  /** Throws if a guard of its own is in the way of an access. Changes nothing. */
  refuseUnderGuard(action: Action, mode: Mode): void {
    refuseUnder(this.ownBlocker(mode), action);
  }

  // Lending it.

  /** Makes a `&`. */
  share(): Loan {
    this.claim("borrow", "shared");
    if (!(this.flags & Flag.Shared)) this.sharedChild ??= newChild(this, Flag.Shared);
    const shared = this.sharedChild ?? this;
    shared.flags |= Flag.Copied;
    return shared;
  }

  /** Makes a `&mut`. */
  lend(): Loan {
    this.claim("mutably borrow");
    return this.part();
  }

  /** Makes a `&mut` to a part that no other child covers, and so leaves its siblings alone. */
  part(): Loan {
    return newChild(this, 0);
  }

  /** Makes a borrow that refuses conflicts until it is released. */
  guard(mode: Mode): Loan {
    this.claim(borrowing(mode), mode);
    countGuards<Loan>(this, 1);
    return newChild(this, mode === "mutable" ? Flag.Guard : Flag.Guard | Flag.Shared);
  }

  // Ending it.

  /** Ends a guard and what derives from it. Does nothing to one that has ended. */
  release(ending?: Ending): void {
    const { parent } = this;
    if (!parent) return;
    if (this.held) passGuardsOn(this, parent);
    unlink<Loan>(this);
    this.end(ending ?? { action: "release", site: here() });
    parent.attached?.queue?.wake();
  }

  /** Ends the loan and all its descendants, guards included. */
  end(ending: Ending): void {
    if (this.first) endChildren(this, ending);
    close(this, ending, this.flags & (Flag.Shared | Flag.Root));
  }

  /** Ends the children that conflict with an access. No guard may be among them. */
  endConflicts(action: Action, mode: Mode): void {
    if (this.flags & (mode === "mutable" ? Flag.Lent : Flag.LentMut))
      endChildren(this, { action, site: here() });
  }

  // Asking about its guards.

  /** The borrow that is, or leads to, a guard in the way of a use of the whole value. */
  blocker(mode: Mode): Loan | undefined {
    return this.ownBlocker(mode) ?? this.node.attached?.nested?.blocker(mode);
  }

  /** As `blocker`, without the guards of nested owners. */
  ownBlocker(mode: Mode): Loan | undefined {
    if (!this.held || (mode === "shared" && !(this.flags & Flag.LentMut))) return undefined;
    let child = this.first!;
    while (!leadsToGuard(child)) child = child.next!;
    return child;
  }

  /**
   * Whether a `try…` gives up. A guard that only an optional view knows of must not change that answer,
   * and makes the borrow throw instead.
   */
  isTaken(mode: Mode): boolean {
    return !!this.ownBlocker(mode) || !!this.attached?.nested?.isTaken(mode);
  }

  /** Every guard under this loan, and on the owners nested in its value. */
  heldGuards(): Loan[] {
    const own = this.held ? descendants<Loan>(this, leadsToGuard).filter(isGuard) : [];
    return own.concat(this.attached?.nested?.guards() ?? []);
  }

  /** What to tell of the guard that this blocker is or leads to. */
  get cause(): Attachments | undefined {
    const inner = isGuard(this) || !this.held ? undefined : this.blocker("mutable")!.cause;
    return inner?.purpose ? inner : this.attached;
  }

  /** The live guards under this loan. */
  get guards(): { shared: number; mutable: boolean } {
    const { flags, held } = this.node;
    return { shared: flags & Flag.LentMut ? 0 : held, mutable: !!(flags & Flag.LentMut && held) };
  }

  // Asking about itself.

  get root(): boolean {
    return !!(this.flags & Flag.Root);
  }

  get hasEnded(): boolean {
    return (this.flags & (Flag.Ended | Flag.Indirect)) !== 0 && !!this.endedBy();
  }

  /** Whether this is a live root or guard that only its handle refers to, so it can be reused. */
  get idle(): boolean {
    return (
      !(this.flags & (Flag.Lent | Flag.Ended | Flag.Copied | Flag.Immutable)) &&
      this.attached === undefined
    );
  }

  /** Its attachments, which are made if need be. It is then no longer idle. */
  attach(): Attachments {
    return (this.attached ??= new Attachments());
  }

  // The rest is trivial here. An `Indirect` loan overrides it, to ask the loan that it stands for:
  // a traced one in `share.ts`, and that of a nested owner in `data/nested/joint.ts`.

  /** The node of the tree that this loan stands for. */
  get node(): Loan {
    return this;
  }

  /** The loan whose end has ended this one, if any has. */
  endedBy(): Loan | undefined {
    return this.ending && this;
  }

  /** The loan that forbids writing through this one, if any does. */
  get readOnlyBy(): Loan | undefined {
    return this.flags & (Flag.Shared | Flag.Immutable) ? this : undefined;
  }

  /** The loan that keeps the views which are made through this one. */
  get viewKeeper(): Loan {
    return this;
  }

  /** Reads the values that a nested owner was reached through, and leaves its own loans alone. */
  reach(): void {
    this.check();
  }
}

export const borrowing = (mode: Mode): Action => (mode === "mutable" ? "mutably borrow" : "borrow");

/** A loan that has ended, to stand in for one that is gone. */
export function endedLoan(name: string, ending: Ending, flags: number = Flag.Root): Loan {
  const loan = new Loan(name, flags);
  loan.end(ending);
  return loan;
}

const isGuard = (loan: Loan) => !!(loan.flags & Flag.Guard);
const leadsToGuard = (loan: Loan) => isGuard(loan) || loan.held > 0;

/** The slow way of a read or a write. */
function access(loan: Loan, action: Action, mode: Mode): void {
  expectPermitted(loan, action, mode);
  loan.refuseUnderGuard(action, mode);
  loan.endConflicts(action, mode);
}

function expectAlive(loan: Loan): void {
  const ended = loan.endedBy();
  if (!ended) return;
  const { name, flags, attached } = ended;
  const ending = ended.ending!;
  if (flags & Flag.Root && ending.action !== "leave scope") throw ownerIsDead(name, ending);
  const mode = flags & Flag.Shared ? "shared" : "mutable";
  throw borrowHasEnded(name, mode, loan.attached?.site ?? attached?.site, ending);
}

function expectPermitted(loan: Loan, action: Action, mode: Mode): void {
  expectAlive(loan);
  const source = mode === "mutable" && loan.readOnlyBy;
  if (!source) return;
  if (!source.root)
    throw behindSharedBorrow(action, source.name, loan.attached?.site ?? source.attached?.site);
  // An immutable owner can still give its value up, and an owner nested in it is one of its fields.
  if (action === "move" || action === "drop") return;
  const isField = action === "assign to" && source !== loan;
  throw notMutable(isField ? "assign into" : action, source.name);
}

function refuseUnder(guard: Loan | undefined, action: Action): void {
  if (guard)
    throw guardIsHeld(action, guard.name, guard.readOnlyBy ? "shared" : "mutable", guard.cause);
}

function newChild(parent: Loan, flags: number): Loan {
  const child = new Loan(parent.name, flags);
  link(parent, child);
  parent.attached?.nested?.change();
  if (settings.trace) child.attached = new Attachments(here());
  return child;
}

/** The guards that the library holds outlast the guard which they were made through. */
function passGuardsOn(released: Loan, parent: Loan): void {
  descendants(released, (loan) => {
    if (!loan.attached?.purpose) return true;
    unlink(loan);
    link(parent, loan);
    countGuards(parent, 1 + loan.held);
    parent.attached?.nested?.change();
    return false;
  });
}

function endChildren(parent: Loan, ending: Ending): void {
  const flags = parent.flags & Flag.LentMut ? 0 : Flag.Shared;
  // Most lend nothing and tell no one. The others close once the whole tree has been seen.
  const others = descendants(parent, (loan) => {
    if (loan.first || loan.attached) return true;
    close(loan, ending, flags);
    return false;
  });
  parent.first = parent.sharedChild = undefined;
  parent.flags &= ~Flag.Lent;
  for (const loan of others) close(loan, ending, flags);
}

/** Ends one loan. Of all that it had, it keeps what a message needs: `flags` and its site. */
function close(loan: Loan, ending: Ending, flags: number): void {
  const { attached } = loan;
  loan.flags = Flag.Ended | flags;
  loan.ending = ending;
  loan.held = 0;
  loan.parent = loan.first = loan.next = loan.previous = loan.sharedChild = undefined;
  if (!attached) return;
  loan.attached = attached.site && new Attachments(attached.site);
  attached.nested?.change(ending);
  attached.queue?.wake();
}
