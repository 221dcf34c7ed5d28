// The loans of owners that are nested in another value. Each such owner has a tree of its own, so a
// use of it must satisfy that tree and every loan on the path by which it was reached.
import type { Action, Ending } from "../errors/messages.js";
import { here, settings } from "../errors/site.js";
import { endedLoan, Extras, Flag, Loan, type Nest } from "./loan.js";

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

/** The guards that an ending has yet to release, which may nest deeper than the call stack. */
const cascade: [Loan, Ending][] = [];

/** What a loan on a path knows of the borrows that pass through it. */
class Link implements Nest {
  checkedAt = -1;
  /** The last shared and the last exclusive use of the whole value. */
  readonly claims: ((Ending & { at: number }) | undefined)[] = [];
  /** A guard is listed with the first link of its path, and with that link's `base`. */
  readonly pins = new Set<Joint>();
  /** The nearest guard further out, or else the outermost link. */
  base: Link = this;

  blocker(exclusive: boolean): Loan | undefined {
    for (const link of new Set([this, this.base])) {
      for (const pin of link.pins) {
        if (pin.plain.ending) link.pins.delete(pin);
        else if ((exclusive || pin.exclusive) && (link === this || pin.passes(this)))
          return pin.asBlocker();
      }
    }
  }

  claim(action: Action, exclusive: boolean): void {
    // The first claim after a borrow is the one that ended it.
    if ((this.claims[+exclusive]?.at ?? -1) > this.checkedAt) return;
    this.change();
    this.claims[+exclusive] = { action, site: here(), at: clock };
  }

  change(ending?: Ending): void {
    if (this.checkedAt === clock) clock++;
    if (!ending || !this.pins.size) return;
    const running = cascade.length;
    for (const pin of this.pins) if (!pin.plain.extras?.purpose) cascade.push([pin, ending]);
    if (running) return;
    for (const [pin, why] of cascade) pin.release(why);
    cascade.length = 0;
  }
}

const linkOf = ({ plain }: Loan): Link => (plain.extend().nest ??= new Link()) as Link;

/** A loan that is in no tree. It stands for `inner`, as reached through `outer`. */
class Joint extends Loan {
  private checkedAt = -1;
  private level = Level.Alive;
  private ended: Loan | undefined;
  private readonly forbidder: Loan | undefined;
  private readonly pinned: Link[] = [];

  /**
   * @param since - When the borrow was made. The path to an owner is no borrow, and has `Infinity`.
   * @param exclusive - Whether it borrows the values on its path mutably.
   * @param sealed - Whether `outer` need only be alive, as for the inside of an `Rc` or a lock.
   */
  constructor(
    private readonly inner: Loan,
    private readonly outer: Loan | undefined,
    private readonly since = Infinity,
    readonly exclusive = false,
    private readonly sealed = false,
  ) {
    super(inner.name, Flag.Joint);
    this.extras = new Extras(here());
    // A loan with extras is not idle, so it is not reused behind this one's back.
    inner.extend();
    this.forbidder = inner.shared ?? (sealed ? undefined : outer?.shared);
    if (!outer || outer.over) return;
    const link = linkOf(outer);
    const further = outer instanceof Joint && !(outer.plain.flags & Flag.Guard) && outer.outer;
    if (further) link.base = linkOf(further).base;
    link.checkedAt = this.checkedAt = clock;
  }

  override get plain(): Loan {
    return this.inner.plain;
  }

  override get host(): Loan {
    return this.outer ? this : this.inner;
  }

  override get shared(): Loan | undefined {
    return this.forbidder;
  }

  override reach(): void {
    this.check();
    this.outer?.read("borrow");
  }

  override share(): Loan {
    this.claim("borrow", false);
    return this.derive(this.inner.share());
  }

  override part(): Loan {
    return this.derive(this.inner.part());
  }

  override guard(mutable: boolean): Loan {
    this.claim(mutable ? "mutably borrow" : "borrow", mutable);
    return this.derive(this.inner.guard(mutable)).pin();
  }

  override release(ending?: Ending): void {
    for (const link of this.pinned) link.pins.delete(this);
    this.inner.release(ending);
  }

  override blocker(exclusive: boolean, whole = true): Loan | undefined {
    let found = this.inner.blocker(exclusive, whole);
    for (const joint of this.unclear(exclusive))
      found ??= joint.outer!.plain.blocker(exclusive, false);
    return found;
  }

  override access(action: Action, exclusive: boolean, whole = false): void {
    this.verify(action, exclusive, whole);
    const [now, joints] = [clock, this.unclear(exclusive)];
    this.inner.access(action, exclusive);
    for (const joint of joints) joint.outer!.plain.access(action, exclusive);
    if (now === clock)
      for (const joint of joints) joint.level = exclusive ? Level.Write : Level.Read;
  }

  override fate(): Loan | undefined {
    const ended = this.inner.fate() ?? this.ended;
    if (ended || this.checkedAt === clock) return ended;
    const path = this.path();
    // When the oldest borrow so far was made, and the oldest mutable one.
    let [since, sinceMut] = [Infinity, Infinity];
    for (const joint of path) {
      since = Math.min(since, joint.since);
      sinceMut = joint.sealed
        ? Infinity
        : Math.min(sinceMut, joint.exclusive ? joint.since : sinceMut);
      if (joint.inner.over) return (this.ended = joint.inner.fate());
      const { plain } = joint.outer!;
      if (plain.ending && (since === Infinity || !plain.root)) return (this.ended = plain);
      const [read, write] = plain.ending ? [] : linkOf(plain).claims;
      const ending =
        plain.ending ??
        (read && read.at > sinceMut ? read : write && write.at > since ? write : undefined);
      if (ending)
        return (this.ended = endedLoan(plain.name, ending, sinceMut < Infinity ? 0 : Flag.Shared));
    }
    for (const joint of path) {
      if (joint.checkedAt !== clock) joint.level = Level.Alive;
      linkOf(joint.outer!).checkedAt = joint.checkedAt = clock;
    }
  }

  /** This guard as its path sees it: that of an `Rc` or a lock only shares what that is in. */
  asBlocker(): Loan {
    const { plain, sealed, name } = this;
    if (!sealed) return plain;
    return Object.assign(new Loan(name, Flag.Guard | Flag.Shared), { extras: plain.extras });
  }

  /** Whether `link` is on this loan's path. */
  passes(link: Link): boolean {
    return this.path().some(({ outer }) => outer!.plain.extras?.nest === link);
  }

  /** Has this guard refuse the move, drop or conflicting borrow of the values on its path. */
  pin(): this {
    const link = this.outer && linkOf(this.outer);
    if (link) this.pinned.push(link, link.base);
    for (const { pins } of this.pinned) pins.add(this);
    return this;
  }

  /** The joints from this one outwards, up to the first that is `done`. */
  private path(done?: (joint: Joint) => boolean): Joint[] {
    const path: Joint[] = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the start of a walk
    let joint: Loan | undefined = this;
    for (; joint instanceof Joint && joint.outer && !done?.(joint); joint = joint.outer)
      path.push(joint);
    return path;
  }

  /** The joints whose outer loan may have children that conflict with an access. */
  private unclear(exclusive: boolean): Joint[] {
    const needed = exclusive ? Level.Write : Level.Read;
    return this.path(
      (joint) => joint.sealed || (joint.checkedAt === clock && joint.level >= needed),
    );
  }

  private derive(child: Loan): Joint {
    const { outer, since, exclusive, sealed } = this;
    return since === Infinity
      ? new Joint(child, outer, clock, !child.shared)
      : new Joint(child, outer, since, exclusive, sealed);
  }
}

/** The loan of a nested handle, as it is when the handle is reached through `outer`. */
export const through = (loan: Loan, outer: Loan): Loan => new Joint(loan, outer);

/** `guard`, on the inside of an `Rc` or a lock, as also a shared borrow of the `handle` to that. */
export const guardWithin = (guard: Loan, handle: Loan): Loan =>
  new Joint(guard, handle, clock, false, true).pin();

/** Makes a `&` of `loan`. With tracing it has a site of its own, and still adds no node to the tree. */
export function share(loan: Loan): Loan {
  const record = loan.share();
  return settings.trace && record === record.plain ? new Joint(record, undefined) : record;
}
