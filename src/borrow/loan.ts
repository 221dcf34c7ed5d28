import {
  behindSharedBorrow,
  borrowHasEnded,
  guardIsHeld,
  ownerIsDead,
  type Action,
  type Ending,
} from "../errors/messages.js";
import { here, settings, type Site } from "../errors/site.js";

/** Read-only. On an ended loan: the borrow that met the conflict was a shared one. */
const SHARED = 1;
const LENT_SHARED = 2;
const LENT_MUT = 4;
const ENDED = 8;
const JOINT = 16;
const GUARD = 32;
const ROOT = 64;

const BLOCKS_READ = ENDED | JOINT | LENT_MUT;
const BLOCKS_WRITE = BLOCKS_READ | LENT_SHARED | SHARED;

const RELEASED: Ending = { action: "release", site: undefined };

/** What few loans need, kept apart so that the rest are cheap to make. */
interface Extras {
  site?: Site;
  /** The loan's views, by bare object. */
  views?: WeakMap<object, object>;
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

  constructor(name: string, flags = ROOT) {
    this.name = name;
    this.flags = flags;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.record = undefined;
    this.ending = this.extras = undefined;
  }

  /** Throws if the loan has ended. Ends nothing. */
  check(): void {
    if (this.flags & (ENDED | JOINT)) this.verify();
  }

  /** Reads through the loan, which ends its mutable children. */
  read(action: Action = "read"): void {
    if (this.flags & BLOCKS_READ) this.access(action, false);
  }

  /** Writes through the loan, which ends all its children. */
  write(action: Action = "mutate"): void {
    if (this.flags & BLOCKS_WRITE) this.access(action, true);
  }

  /** Writes to the value as a whole, which also ends the borrows of owners nested in it. */
  claim(action: Action): void {
    if (!(this.flags & BLOCKS_WRITE) && !this.extras) return;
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
    if (this.flags & JOINT) return this.join(this.links[0].share());
    const record = this.flags & SHARED ? this : (this.record ??= this.adopt(SHARED));
    return settings.trace ? record.follower() : record;
  }

  /** Makes a `&mut`. */
  lend(): Loan {
    this.claim("mutably borrow");
    return this.part();
  }

  /** Makes a `&mut` to a part that no other child covers, and so leaves its siblings alone. */
  part(): Loan {
    return this.flags & JOINT ? this.join(this.links[0].part()) : this.adopt(0);
  }

  /** Makes a borrow that refuses conflicts until it is released. */
  guard(mutable: boolean): Loan {
    if (mutable) this.claim("mutably borrow");
    else this.read("borrow");
    if (this.flags & JOINT) return this.join(this.links[0].guard(mutable));
    this.count(1);
    return this.adopt(mutable ? GUARD : GUARD | SHARED);
  }

  /** Ends a guard and what derives from it. Does nothing to one that has ended. */
  release(ending?: Ending): void {
    if (this.flags & JOINT) {
      for (const link of this.links) link.extras?.pins?.delete(this);
      return this.links[0].release(ending);
    }
    const { parent, previous, next } = this;
    if (!parent) return;
    parent.count(-1 - this.held);
    if (next) next.previous = previous;
    if (previous) previous.next = next;
    else if (!(parent.first = next)) parent.flags &= ~(LENT_SHARED | LENT_MUT);
    this.end(ending ?? (settings.trace ? { action: "release", site: here() } : RELEASED));
  }

  /** Ends the loan and all its descendants, guards included. */
  end(ending: Ending): void {
    if (this.first || this.extras) this.endChildren(ending, true);
    this.close(ending, this.flags & (SHARED | ROOT));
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
    if (this.flags & GUARD)
      for (const anchor of anchors) ((anchor.extras ??= {}).pins ??= new Set()).add(joint);
    return joint;
  }

  /** Throws what an access would throw, and changes nothing. With no action, as `check`. */
  verify(action?: Action, exclusive = false, whole = false): void {
    const { links } = this;
    for (const { ending, flags, name, extras } of links) {
      if (!ending) continue;
      if (flags & ROOT && ending.action !== "leave scope") throw ownerIsDead(name, ending);
      throw borrowHasEnded(name, !(flags & SHARED), this.extras?.site ?? extras?.site, ending);
    }
    if (!action) return;
    const shared = exclusive && links.find((link) => link.flags & SHARED);
    if (shared)
      throw behindSharedBorrow(action, shared.name, shared.extras?.site ?? this.extras?.site);
    const guard = this.blocker(exclusive, whole)?.links[0];
    if (guard) throw guardIsHeld(action, guard.name, !(guard.flags & SHARED), guard.extras?.site);
  }

  /** The borrow that is, or leads to, a guard in the way of an access. */
  blocker(exclusive: boolean, whole = exclusive): Loan | undefined {
    for (const link of this.links) {
      if (!link.held || !(exclusive || link.flags & LENT_MUT)) continue;
      let child = link.first!;
      while (!(child.flags & GUARD || child.held)) child = child.next!;
      return child;
    }
    const [pin] = (whole && this.links[0].extras?.anchor?.extras?.pins) || [];
    return pin;
  }

  /** The plain loans that this one stands for. */
  get links(): Loan[] {
    return this.extras?.links ?? [this];
  }

  /** The live guards under this loan. */
  get guards(): { shared: number; mutable: boolean } {
    const [{ flags, held }] = this.links;
    return { shared: flags & LENT_MUT ? 0 : held, mutable: !!(flags & LENT_MUT && held) };
  }

  get root(): boolean {
    return !!(this.flags & ROOT);
  }

  /** Whether nothing is lent and nothing else refers to this loan: it can pass to a new owner. */
  get idle(): boolean {
    return this.flags === ROOT && !this.extras;
  }

  private access(action: Action, exclusive: boolean): void {
    this.verify(action, exclusive);
    for (const link of this.links) {
      if (link.flags & (exclusive ? LENT_MUT | LENT_SHARED : LENT_MUT))
        link.endChildren({ action, site: here() });
    }
  }

  private adopt(flags: number): Loan {
    const child = new Loan(this.name, flags);
    child.parent = this;
    if ((child.next = this.first)) child.next.previous = child;
    this.first = child;
    this.flags |= flags & SHARED ? LENT_SHARED : LENT_MUT;
    if (settings.trace) child.extras = { site: here() };
    return child;
  }

  private count(guards: number): void {
    this.held += guards;
    for (let loan = this.parent; loan; loan = loan.parent) loan.held += guards;
  }

  /** Iterates, because reborrows can nest deeper than the call stack. */
  private endChildren(ending: Ending, withAnchor = false): void {
    const kind = this.flags & LENT_MUT ? 0 : SHARED;
    const doomed: Loan[] = [this];
    for (const loan of doomed) {
      for (let child = loan.first; child; child = child.next) doomed.push(child);
      if (loan === this && !withAnchor) continue;
      if (loan.extras?.anchor) doomed.push(loan.extras.anchor);
      loan.extras?.pins?.forEach((pin) => pin.release(ending));
      if (loan !== this) loan.close(ending, kind);
    }
    this.first = this.record = undefined;
    this.flags &= ~(LENT_SHARED | LENT_MUT);
  }

  private close(ending: Ending, kind: number): void {
    this.flags = ENDED | kind;
    this.ending = ending;
    this.held = 0;
    this.parent = this.first = this.next = this.previous = this.record = undefined;
    this.extras &&= { site: this.extras.site };
  }

  /** Gives one shared reference its own site, without leaving a node behind in the tree. */
  private follower(): Loan {
    const follower = this.joint([this]);
    follower.extras!.views = (this.extras ??= {}).views ??= new WeakMap();
    return follower;
  }

  /** Puts `inner`, a new borrow of the first link, in that link's place. */
  private join(inner: Loan): Loan {
    const [first, ...rest] = this.links;
    return rest.length ? inner.within(first.flags & ROOT ? rest : [], rest) : inner;
  }

  private joint(links: Loan[]): Loan {
    // A root with extras is not idle, so a move ends it for the joint loan too.
    links[0].extras ??= {};
    const joint = new Loan(this.name, JOINT);
    joint.extras = { links, site: here() };
    return joint;
  }
}
