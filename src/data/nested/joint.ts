// The loans of owners that are nested in another value. Each such owner has a tree of its own, so a
// use of it must satisfy that tree and every loan on the path by which it was reached.
import type { Action, Ending, Mode } from "../../errors/messages.js";
import { here } from "../../errors/site.js";
import type { Cell } from "../../core/cell.js";
import * as Flag from "../../core/flags.js";
import { Attachments, borrowing, endedLoan, Loan, type NestedBorrows } from "../../core/loan.js";

/**
 * Advances when a loan changes that some path has been checked against since the last advance. So a
 * path that was checked at the present time is still good, and a walk down a list checks each link
 * once.
 */
let clock = 0;

/** How far a path is known to be clear. */
const enum Level {
  Alive,
  Read,
  Write,
}

const levelFor = (mode: Mode) => (mode === "mutable" ? Level.Write : Level.Read);

/** The guards that an ending has yet to release, which may nest deeper than the call stack. */
const cascade: [Loan, Ending][] = [];

/** What a loan on a path knows of the borrows that pass through it. */
class Link implements NestedBorrows {
  checkedAt = -1;
  /** The last shared and the last mutable use of the whole value. */
  readonly claims: Partial<Record<Mode, Ending & { at: number }>> = {};
  /**
   * A guard is listed with the first link of its path, and with that link's `base`. The modes are
   * kept apart, so that a reader does not search the other readers.
   */
  readonly pins: Record<Mode, Set<Joint> | undefined> = { shared: undefined, mutable: undefined };
  /** The nearest guard further out, or else the outermost link. */
  base: Link = this;

  blocker(mode: Mode): Loan | undefined {
    return this.#findPin(mode, () => true)?.asBlocker();
  }

  isTaken(mode: Mode): boolean {
    return !!this.#findPin(mode, (pin) => !pin.isOptional);
  }

  guards(): Loan[] {
    const guards: Loan[] = [];
    this.#findPin("mutable", (pin) => void guards.push(pin.node));
    return guards.length > 1 ? [...new Set(guards)] : guards;
  }

  /** The first live guard for which `test` holds, of those that pass through this link and conflict with a use of its whole value. */
  #findPin(mode: Mode, test: (pin: Joint) => unknown): Joint | undefined {
    const own = this.#findListed(mode, test);
    if (own || this.base === this) return own;
    return this.base.#findListed(mode, (pin) => pin.passes(this) && test(pin));
  }

  #findListed(mode: Mode, test: (pin: Joint) => unknown): Joint | undefined {
    const { shared, mutable } = this.pins;
    return findLive(mutable, test) ?? (mode === "mutable" ? findLive(shared, test) : undefined);
  }

  claim(action: Action, mode: Mode): void {
    // The first claim after a borrow is the one that ended it.
    if ((this.claims[mode]?.at ?? -1) > this.checkedAt) return;
    this.change();
    this.claims[mode] = { action, site: here(), at: clock };
  }

  change(ending?: Ending): void {
    if (this.checkedAt === clock) clock++;
    if (!ending) return;
    if (!this.pins.shared?.size && !this.pins.mutable?.size) return;
    const running = cascade.length;
    for (const pin of [...(this.pins.shared ?? []), ...(this.pins.mutable ?? [])])
      if (!pin.node.attached?.purpose && !pin.isOptional) cascade.push([pin, ending]);
    if (running) return;
    for (const [pin, why] of cascade) pin.release(why);
    cascade.length = 0;
  }
}

/** The first of `pins` that is live and passes `test`. Those that have ended are taken out. */
function findLive(pins: Set<Joint> | undefined, test: (pin: Joint) => unknown): Joint | undefined {
  if (!pins?.size) return undefined;
  for (const pin of pins) {
    if (pin.node.ending) pins.delete(pin);
    else if (test(pin)) return pin;
  }
}

const linkOf = ({ node }: Loan): Link => (node.attach().nested ??= new Link()) as Link;

interface JointOptions {
  /** When the borrow was made. The path to an owner is no borrow, and has `Infinity`. */
  readonly since?: number;
  /** How it borrows the values on its path. */
  readonly mode?: Mode;
  /** Whether the outer loan need only be alive, as for the inside of an `Rc` or a lock. */
  readonly sealed?: boolean;
  /** Whether it is reached through an optional view, without which it would have no path. */
  readonly isOptional?: boolean;
}

/** A loan that is in no tree. It stands for `inner`, as reached through `outer`. */
class Joint extends Loan {
  private checkedAt = -1;
  #level = Level.Alive;
  #ended: Loan | undefined;
  readonly #forbidder: Loan | undefined;
  // The links that list this guard.
  #pinned: Link | undefined;
  #pinnedBase: Link | undefined;
  declare private readonly inner: Loan;
  declare private readonly outer: Loan;
  declare private readonly since: number;
  declare private readonly mode: Mode;
  declare private readonly sealed: boolean;
  declare readonly isOptional: boolean;

  constructor(
    inner: Loan,
    outer: Loan,
    { since = Infinity, mode = "shared", sealed = false, isOptional = false }: JointOptions,
  ) {
    super(inner.name, Flag.Indirect);
    this.inner = inner;
    this.outer = outer;
    this.since = since;
    this.mode = mode;
    this.sealed = sealed;
    this.isOptional = isOptional || (outer instanceof Joint && outer.isOptional);
    this.attached = new Attachments(here());
    // A loan with attachments is not idle, so it is not reused behind this one's back.
    inner.attach();
    this.#forbidder = inner.readOnlyBy ?? (sealed ? undefined : outer.readOnlyBy);
    if (outer.hasEnded) return;
    const link = linkOf(outer);
    const further = outer instanceof Joint && !(outer.node.flags & Flag.Guard) && outer.outer;
    if (further) link.base = linkOf(further).base;
    link.checkedAt = this.checkedAt = clock;
  }

  override get node(): Loan {
    return this.inner.node;
  }

  override get readOnlyBy(): Loan | undefined {
    return this.#forbidder;
  }

  override reach(): void {
    this.check();
    this.outer.read("borrow");
  }

  override share(): Loan {
    this.claim("borrow", "shared");
    const inner = this.inner.share();
    if (inner === this.inner && this.since < Infinity) return this;
    // One joint serves every shared reference, so that they have the same views.
    if (!this.sharedChild || this.sharedChild.hasEnded) this.sharedChild = this.#derive(inner);
    return this.sharedChild;
  }

  override part(): Loan {
    return this.#derive(this.inner.part());
  }

  override guard(mode: Mode): Loan {
    this.claim(borrowing(mode), mode);
    return this.#derive(this.inner.guard(mode)).pin();
  }

  override release(ending?: Ending): void {
    this.#pinned?.pins[this.mode]!.delete(this);
    this.#pinnedBase?.pins[this.mode]!.delete(this);
    this.inner.release(ending);
  }

  override ownBlocker(mode: Mode): Loan | undefined {
    let found = this.inner.ownBlocker(mode);
    for (const joint of this.#unclear(mode)) found ??= joint.outer.node.ownBlocker(mode);
    return found;
  }

  override isTaken(mode: Mode): boolean {
    const { node } = this;
    return this.isOptional ? node.isTaken(mode) : !!this.ownBlocker(mode) || node.isTaken(mode);
  }

  override endConflicts(action: Action, mode: Mode): void {
    const [now, joints] = [clock, this.#unclear(mode)];
    this.inner.endConflicts(action, mode);
    for (const joint of joints) joint.outer.node.endConflicts(action, mode);
    if (now === clock) for (const joint of joints) joint.#level = levelFor(mode);
  }

  override endedBy(): Loan | undefined {
    const ended = this.inner.endedBy() ?? this.#ended;
    if (ended || this.checkedAt === clock) return ended;
    const path = this.#path();
    // When the oldest borrow so far was made, and the oldest mutable one.
    let [since, sinceMut] = [Infinity, Infinity];
    for (const joint of path) {
      since = Math.min(since, joint.since);
      sinceMut = joint.sealed
        ? Infinity
        : Math.min(sinceMut, joint.mode === "mutable" ? joint.since : sinceMut);
      if (joint.inner.hasEnded) return (this.#ended = joint.inner.endedBy());
      const { node } = joint.outer;
      if (node.ending && (since === Infinity || !node.root)) return (this.#ended = node);
      const { shared: read, mutable: write } = node.ending ? {} : linkOf(node).claims;
      const ending =
        node.ending ??
        (read && read.at > sinceMut ? read : write && write.at > since ? write : undefined);
      if (ending)
        return (this.#ended = endedLoan(node.name, ending, sinceMut < Infinity ? 0 : Flag.Shared));
    }
    for (const joint of path) {
      if (joint.checkedAt !== clock) joint.#level = Level.Alive;
      linkOf(joint.outer).checkedAt = joint.checkedAt = clock;
    }
  }

  /** This guard as its path sees it: that of an `Rc` or a lock only shares what that is in. */
  asBlocker(): Loan {
    const { node, sealed, name } = this;
    if (!sealed) return node;
    return Object.assign(new Loan(name, Flag.Guard | Flag.Shared), { attached: node.attached });
  }

  /** Whether `link` is on this loan's path. */
  passes(link: Link): boolean {
    return this.#path().some(({ outer }) => outer.node.attached?.nested === link);
  }

  /** Has this guard refuse the move, drop or conflicting borrow of the values on its path. */
  pin(): this {
    const link = linkOf(this.outer);
    this.#pinned = link;
    (link.pins[this.mode] ??= new Set()).add(this);
    if (link.base === link) return this;
    this.#pinnedBase = link.base;
    (link.base.pins[this.mode] ??= new Set()).add(this);
    return this;
  }

  /** The joints from this one outwards, up to the first that is `done`. */
  #path(done?: (joint: Joint) => boolean): Joint[] {
    const path: Joint[] = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the start of a walk
    let joint: Loan = this;
    for (; joint instanceof Joint && !done?.(joint); joint = joint.outer) path.push(joint);
    return path;
  }

  /** The joints whose outer loan may have children that conflict with an access. */
  #unclear(mode: Mode): Joint[] {
    const needed = levelFor(mode);
    return this.#path(
      (joint) => joint.sealed || (joint.checkedAt === clock && joint.#level >= needed),
    );
  }

  #derive(child: Loan): Joint {
    const { outer, since, mode, sealed, isOptional } = this;
    if (since < Infinity) return new Joint(child, outer, { since, mode, sealed, isOptional });
    const asked = child.readOnlyBy ? "shared" : "mutable";
    return new Joint(child, outer, { since: clock, mode: asked, isOptional });
  }
}

/** The loan of a nested handle, as it is when the handle is reached through `outer` in `cell`. */
export const through = (loan: Loan, outer: Loan, cell: Cell): Loan =>
  new Joint(loan, outer, { isOptional: !!cell.rules.storage.optional });

/** `guard`, on the inside of an `Rc` or a lock, as also a shared borrow of the `handle` to that. */
export const guardWithin = (guard: Loan, handle: Loan): Loan =>
  new Joint(guard, handle, { since: clock, sealed: true }).pin();
