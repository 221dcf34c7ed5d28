import {
  behindSharedBorrow,
  borrowHasEnded,
  guardIsHeld,
  ownerIsDead,
  type Action,
  type Ending,
} from "../errors/messages.js";
import { here, settings, type Site } from "../errors/site.js";

// An enum, so that the compiler writes each test against a literal.
const enum Flag {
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
  Lent = LentShared | LentMut,
  BlocksRead = Ended | Joint | LentMut,
  BlocksWrite = BlocksRead | LentShared | Shared,
}

type Views = Pick<WeakMap<object, object>, "get"> & { set(bare: object, view: object): unknown };

/** What few loans need, kept apart so that the rest are cheap to make. */
interface Extras {
  site?: Site;
  views?: Views;
  /** Of a joint loan: the loans that it stands for, innermost first. */
  links?: Loan[];
  /** Ends when the whole value is claimed, and so ends the borrows of owners nested in it. */
  anchor?: Loan;
  /** Of an anchor: the guards among those borrows, which refuse the claim. */
  pins?: Set<Loan>;
}

/**
 * A permission to use one value. An owner holds the root, and every borrow is a node under it.
 *
 * Invariants:
 * - The live children of a loan are all shared or all mutable, and its flags say which.
 * - Every descendant of an ended loan has ended, so no check looks at an ancestor.
 * - `held` counts the guards among the descendants. An access that conflicts with the children
 *   throws if it is above zero, and otherwise ends them.
 *
 * A *joint* loan is in no tree. It stands for several loans that must all allow an access, such as
 * that of a nested owner and the borrow through which the owner was reached.
 */
export class Loan {
  declare readonly name: string;
  declare private flags: number;
  declare private held: number;
  declare private parent: Loan | undefined;
  // The children are a doubly linked list, so that a guard leaves it in O(1).
  declare private first: Loan | undefined;
  declare private next: Loan | undefined;
  declare private previous: Loan | undefined;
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

  /** Writes to the value as a whole, which also ends the borrows of owners nested in it. */
  claim(action: Action): void {
    if (!(this.flags & Flag.BlocksWrite) && !this.extras) return;
    this.verify(action, true, true);
    this.write(action);
    const { extras } = this.links[0];
    if (extras?.anchor) {
      extras.anchor.end({ action, site: here() });
      extras.anchor = undefined;
    }
  }

  /** Makes a `&`. */
  share(): Loan {
    this.read("borrow");
    if (this.flags & Flag.Joint) return this.join(this.links[0].share());
    const record = this.flags & Flag.Shared ? this : (this.record ??= this.adopt(Flag.Shared));
    record.flags |= Flag.Copied;
    return settings.trace ? record.follower() : record;
  }

  /** Makes a `&mut`. */
  lend(): Loan {
    this.claim("mutably borrow");
    return this.part();
  }

  /** Makes a `&mut` to a part that no other child covers, and so leaves its siblings alone. */
  part(): Loan {
    return this.flags & Flag.Joint ? this.join(this.links[0].part()) : this.adopt(0);
  }

  /** Makes a borrow that refuses conflicts until it is released. */
  guard(mutable: boolean): Loan {
    if (mutable) this.claim("mutably borrow");
    else this.read("borrow");
    if (this.flags & Flag.Joint) return this.join(this.links[0].guard(mutable));
    this.count(1);
    return this.adopt(mutable ? Flag.Guard : Flag.Guard | Flag.Shared);
  }

  /** Ends a guard and what derives from it. Does nothing to one that has ended. */
  release(ending?: Ending): void {
    if (this.flags & Flag.Joint) {
      for (const link of this.links) link.extras?.pins?.delete(this);
      return this.links[0].release(ending);
    }
    const { parent, previous, next } = this;
    if (!parent) return;
    parent.count(-1 - this.held);
    if (next) next.previous = previous;
    if (previous) previous.next = next;
    else if (!(parent.first = next)) parent.flags &= ~Flag.Lent;
    this.end(ending ?? { action: "release", site: here() });
  }

  /** Takes this guard off its root for reuse, if it is idle and the only loan there. */
  detach(): boolean {
    const { parent } = this;
    if (!this.idle || this.next !== undefined || this.previous !== undefined) return false;
    parent!.flags = Flag.Root;
    parent!.first = undefined;
    parent!.held = 0;
    return true;
  }

  /** Makes `spare`, which was detached, the one guard of this root, if that is idle. */
  reattach(spare: Loan, mutable: boolean): boolean {
    if (!this.idle) return false;
    spare.flags = mutable ? Flag.Guard : Flag.Guard | Flag.Shared;
    spare.parent = this;
    this.flags = mutable ? Flag.Root | Flag.LentMut : Flag.Root | Flag.LentShared;
    this.first = spare;
    this.held = 1;
    return true;
  }

  /** Ends the loan and all its descendants, guards included. */
  end(ending: Ending): void {
    if (this.first || this.extras) this.endChildren(ending, true);
    this.close(ending, this.flags & (Flag.Shared | Flag.Root));
  }

  /** This loan as it is when its handle is reached through `outer`. */
  through(outer: Loan): Loan {
    return this.joint([...this.links, ...outer.links]);
  }

  /** This borrow, made to last no longer than the values behind `holders` stay unclaimed. */
  within(holders: Loan[], rest: Loan[] = []): Loan {
    const anchors = holders.map(
      (holder) => ((holder.extras ??= {}).anchor ??= new Loan(holder.name, 0)),
    );
    const joint = this.joint([this.links[0], ...anchors, ...rest]);
    if (this.flags & Flag.Guard)
      for (const anchor of anchors) ((anchor.extras ??= {}).pins ??= new Set()).add(joint);
    return joint;
  }

  /** Throws what an access would throw, and changes nothing. With no action, as `check`. */
  verify(action?: Action, exclusive = false, whole = false): void {
    const { links } = this;
    for (const { ending, flags, name, extras } of links) {
      if (!ending) continue;
      if (flags & Flag.Root && ending.action !== "leave scope") throw ownerIsDead(name, ending);
      throw borrowHasEnded(name, !(flags & Flag.Shared), this.extras?.site ?? extras?.site, ending);
    }
    if (!action) return;
    const shared = exclusive && this.shared;
    if (shared)
      throw behindSharedBorrow(action, shared.name, shared.extras?.site ?? this.extras?.site);
    const guard = this.blocker(exclusive, whole)?.links[0];
    if (guard)
      throw guardIsHeld(action, guard.name, !(guard.flags & Flag.Shared), guard.extras?.site);
  }

  /** The borrow that is, or leads to, a guard in the way of an access. */
  blocker(exclusive: boolean, whole = exclusive): Loan | undefined {
    for (const link of this.links) {
      if (!link.held || !(exclusive || link.flags & Flag.LentMut)) continue;
      let child = link.first!;
      while (!(child.flags & Flag.Guard || child.held)) child = child.next!;
      return child;
    }
    const [pin] = (whole && this.links[0].extras?.anchor?.extras?.pins) || [];
    return pin;
  }

  /** The views through this loan, by bare object. */
  get views(): Views {
    // A value cannot lose its parts under a shared loan, so only the others need the slow kind.
    return ((this.extras ??= {}).views ??= this.flags & Flag.Shared ? new Map() : new WeakMap());
  }

  /** The plain loans that this one stands for. */
  get links(): Loan[] {
    return this.extras?.links ?? [this];
  }

  /** The live guards under this loan. */
  get guards(): { shared: number; mutable: boolean } {
    const [{ flags, held }] = this.links;
    return { shared: flags & Flag.LentMut ? 0 : held, mutable: !!(flags & Flag.LentMut && held) };
  }

  /** The one of the links that forbids writing, if any does. */
  get shared(): Loan | undefined {
    return this.links.find((link) => link.flags & Flag.Shared);
  }

  get root(): boolean {
    return !!(this.flags & Flag.Root);
  }

  /** Whether this is a live root or guard that only its handle refers to, so it can be reused. */
  get idle(): boolean {
    return !(this.flags & (Flag.Lent | Flag.Ended | Flag.Copied)) && this.extras === undefined;
  }

  private access(action: Action, exclusive: boolean): void {
    this.verify(action, exclusive);
    for (const link of this.links) {
      if (link.flags & (exclusive ? Flag.Lent : Flag.LentMut))
        link.endChildren({ action, site: here() });
    }
  }

  private adopt(flags: number): Loan {
    const child = new Loan(this.name, flags);
    child.parent = this;
    if ((child.next = this.first)) child.next.previous = child;
    this.first = child;
    this.flags |= flags & Flag.Shared ? Flag.LentShared : Flag.LentMut;
    if (settings.trace) child.extras = { site: here() };
    return child;
  }

  private count(guards: number): void {
    this.held += guards;
    for (let loan = this.parent; loan; loan = loan.parent) loan.held += guards;
  }

  /** Iterates, because reborrows can nest deeper than the call stack. */
  private endChildren(ending: Ending, withAnchor = false): void {
    const kind = this.flags & Flag.LentMut ? 0 : Flag.Shared;
    const doomed: Loan[] = [this];
    for (const loan of doomed) {
      for (let child = loan.first; child; child = child.next) doomed.push(child);
      if (loan === this && !withAnchor) continue;
      if (loan.extras?.anchor) doomed.push(loan.extras.anchor);
      loan.extras?.pins?.forEach((pin) => pin.release(ending));
      if (loan !== this) loan.close(ending, kind);
    }
    this.first = this.record = undefined;
    this.flags &= ~Flag.Lent;
  }

  private close(ending: Ending, kind: number): void {
    this.flags = Flag.Ended | kind;
    this.ending = ending;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.record = undefined;
    this.extras &&= { site: this.extras.site };
  }

  /** Gives one shared reference its own site, without leaving a node behind in the tree. */
  private follower(): Loan {
    const follower = this.joint([this]);
    follower.extras!.views = this.views;
    return follower;
  }

  /** Puts `inner`, a new borrow of the first link, in that link's place. */
  private join(inner: Loan): Loan {
    const [first, ...rest] = this.links;
    return rest.length ? inner.within(first.flags & Flag.Root ? rest : [], rest) : inner;
  }

  private joint(links: Loan[]): Loan {
    // A root with extras is not idle, so a move ends it for the joint loan too.
    links[0].extras ??= {};
    const joint = new Loan(this.name, Flag.Joint);
    joint.extras = { links, site: here() };
    return joint;
  }
}

/** A loan that has ended, for the handles whose own has been reused. */
export function endedLoan(name: string, action: Action, site?: Site): Loan {
  const loan = new Loan(name, action === "release" ? 0 : Flag.Root);
  loan.end({ action, site });
  return loan;
}
