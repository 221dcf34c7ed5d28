import { settings } from "../errors/site.js";
import type { Action, Mode } from "../errors/messages.js";
import { Flag } from "./flags.js";
import { link } from "./loan-tree.js";
import { Loan, type Attachments } from "./loan.js";

/**
 * A `&mut` to a part, which joins the tree only once it lends or has attachments. Till then it is alive
 * as long as `whole` is. Otherwise a loop would leave a node for each element in the tree.
 */
class LazyPart extends Loan {
  constructor(whole: Loan) {
    super(whole.name, Flag.Indirect);
    this.parent = whole;
  }

  override endedBy(): Loan | undefined {
    return this.flags & Flag.Indirect ? this.parent!.endedBy() : super.endedBy();
  }

  override claim(action: Action, mode?: Mode): void {
    join(this);
    super.claim(action, mode);
  }

  override attach(): Attachments {
    join(this);
    return super.attach();
  }
}

function join(part: Loan): void {
  if (!(part.flags & Flag.Indirect) || part.hasEnded) return;
  part.flags = 0;
  link(part.parent!, part);
}

/** As `whole.part()`, for a `whole` that is used for nothing else, so that its parts end only with it. */
export const lazyPart = (whole: Loan): Loan =>
  settings.trace || whole.flags & Flag.Indirect ? whole.part() : new LazyPart(whole);
