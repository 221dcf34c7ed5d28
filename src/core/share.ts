import type { Mode } from "../errors/messages.js";
import { here, settings } from "../errors/site.js";
import * as Flag from "./flags.js";
import { Attachments, borrowing, Loan } from "./loan.js";

/** A shared loan under another name, which has a site of its own and adds no node to the tree. */
class TracedLoan extends Loan {
  constructor(private readonly inner: Loan) {
    super(inner.name, Flag.Indirect);
    this.attached = new Attachments(here());
  }

  override get node(): Loan {
    return this.inner;
  }

  override get viewKeeper(): Loan {
    return this.inner;
  }

  override get readOnlyBy(): Loan | undefined {
    return this.inner.readOnlyBy;
  }

  override endedBy(): Loan | undefined {
    return this.inner.endedBy();
  }

  override share(): Loan {
    this.check();
    return new TracedLoan(this.inner.share());
  }

  override guard(mode: Mode): Loan {
    this.verify(borrowing(mode), mode);
    return this.inner.guard(mode);
  }
}

/** Makes a `&` of `loan`. With tracing, it also knows where it was made. */
export function share(loan: Loan): Loan {
  const shared = loan.share();
  return settings.trace && shared === shared.node ? new TracedLoan(shared) : shared;
}
