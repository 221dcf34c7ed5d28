import { badArgument, expectFunction } from "../../errors/arguments.js";
import { OwnershipError, type ErrorCode } from "../../errors/errors.js";
import { isOwner } from "../../core/handle.js";
import { isThenable } from "../../core/promises.js";
import type { Borrows } from "../../owned/lender.js";
import type { OwnerState } from "../../owned/owner.js";
import { placeOf } from "../record/places.js";

/**
 * The assertions that {@link matchers} adds to `expect(…)`, where `R` is what the runner's own
 * return.
 *
 * @group Testing
 */
export interface OwnershipMatchers<R = void> {
  /** The owner is neither moved nor dropped. */
  toBeOwned(): R;
  /** The owner has been moved. */
  toBeMoved(): R;
  /** The owner has been dropped. */
  toBeDropped(): R;
  /** A guard of either kind is held on the owner. */
  toBeBorrowed(): R;
  /** The mutable guard is held on the owner. */
  toBeMutablyBorrowed(): R;
  /**
   * The function throws an `OwnershipError`, with `code` if that is given. For a promise, use
   * `.rejects`.
   */
  toThrowOwnership(code?: ErrorCode): R;
}

/** What a runner expects of a matcher. */
interface Verdict {
  pass: boolean;
  message: () => string;
}

const verdict = (pass: boolean, subject: string, wanted: string, actual: string): Verdict => ({
  pass,
  message: () => `expected ${subject} ${pass ? "not " : ""}to ${wanted}, but ${actual}`,
});

function stateMatcher(wanted: string, holds: (state: OwnerState, borrows: Borrows) => boolean) {
  return (received: unknown): Verdict => {
    // Thrown, and not failed, so that `.not` cannot pass on a wrong value.
    if (!isOwner(received)) badArgument("received", "an owner", received);
    const { state, borrows = { shared: 0, mutable: false } } = received as unknown as {
      state: OwnerState;
      borrows?: Borrows;
    };
    const { name, ending } = received._loan.node;
    const place = placeOf(ending?.site);
    const guards = borrows.mutable
      ? "a mutable guard"
      : `${borrows.shared || "no"} shared guard${borrows.shared === 1 ? "" : "s"}`;
    const actual = ending
      ? `it was ${state}${place ? ` at ${place}` : ""}`
      : `it is owned, with ${guards}`;
    return verdict(holds(state, borrows), `\`${name}\``, `be ${wanted}`, actual);
  };
}

/** The errors in `error`, which a scope's end may have chained. */
function unchain(error: unknown): unknown[] {
  const chained = error as Partial<SuppressedError> | undefined;
  return chained?.name === "SuppressedError"
    ? [...unchain(chained.error), ...unchain(chained.suppressed)]
    : [error];
}

function toThrowOwnership(
  this: { promise?: string } | undefined,
  received: unknown,
  code?: ErrorCode,
): Verdict {
  let errors: unknown[] = [];
  if (this?.promise === "rejects") {
    errors = unchain(received);
  } else {
    expectFunction("received", received);
    let result: unknown;
    try {
      result = (received as () => unknown)();
    } catch (error) {
      errors = unchain(error);
    }
    if (isThenable(result)) {
      result.then(undefined, () => {});
      throw new TypeError(
        "the function is async: use `await expect(promise).rejects.toThrowOwnership()`",
      );
    }
  }
  const pass = errors.some(
    (error) => error instanceof OwnershipError && (!code || error.code === code),
  );
  return verdict(
    pass,
    "the call",
    `throw ${code ?? "an OwnershipError"}`,
    errors.length ? `it threw ${errors.map(String).join("\nand ")}` : "it threw nothing",
  );
}

/**
 * The {@link OwnershipMatchers}, for `expect.extend(matchers)` in Vitest and Jest.
 *
 * @group Testing
 */
export const matchers: Record<
  keyof OwnershipMatchers,
  (received: unknown, code?: ErrorCode) => Verdict
> = {
  toBeOwned: stateMatcher("owned", (state) => state === "owned"),
  toBeMoved: stateMatcher("moved", (state) => state === "moved"),
  toBeDropped: stateMatcher("dropped", (state) => state === "dropped"),
  toBeBorrowed: stateMatcher("borrowed", (_, { shared, mutable }) => mutable || shared > 0),
  toBeMutablyBorrowed: stateMatcher("mutably borrowed", (_, { mutable }) => mutable),
  toThrowOwnership,
};
