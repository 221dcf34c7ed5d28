import { BorrowError, LifetimeError, MoveError, OwnershipError, type ErrorCode } from "./errors.js";
import { here, locate, settings, type Site } from "./site.js";

/** What a program does to a value, worded to follow "cannot". The last two only ever end a loan. */
export type Action =
  | "read"
  | "borrow"
  | "mutate"
  | "mutably borrow"
  | "assign to"
  | "assign into"
  | "move"
  | "drop"
  | "leave scope"
  | "release";

/** Why a loan ended, and where. */
export interface Ending {
  readonly action: Action;
  readonly site: Site;
}

/** Each point is a label and a site; the last is the statement now running. */
function report(
  code: ErrorCode,
  what: string,
  help: string,
  points: Record<string, Site> = {},
  last = "used",
): OwnershipError {
  for (const [label, site] of Object.entries({ ...points, [last]: here() })) {
    const place = locate(site);
    if (place) what += `\n  ${label} here: ${place}`;
  }
  what += `\n  help: ${help}`;
  if (!settings.trace)
    what += "\n  note: for locations, set OWNERSHIP_TRACE=1 or configure({ trace: true })";
  const Class =
    code === "E0382"
      ? MoveError
      : code === "E0597"
        ? LifetimeError
        : code === "E0184"
          ? OwnershipError
          : BorrowError;
  return new Class(code, what);
}

/** The code for `action` against a borrow. The lint rules report the same ones. */
export function conflictCode(action: Action, mutable: boolean): ErrorCode {
  if (action === "move" || action === "drop") return "E0505";
  if (action === "assign to") return "E0506";
  return mutable && action !== "read" && action !== "borrow" ? "E0499" : "E0502";
}

const cannot = (action: Action, name: string, mutable: boolean) =>
  `cannot ${action} \`${name}\` because it is borrowed as ${mutable ? "" : "im"}mutable`;

export const guardIsHeld = (action: Action, name: string, mutable: boolean, borrowed: Site) =>
  report(
    conflictCode(action, mutable),
    cannot(action, name, mutable),
    "release the guard first",
    { borrowed },
    "conflict",
  );

export function borrowHasEnded(
  name: string,
  mutable: boolean,
  borrowed: Site,
  { action, site }: Ending,
) {
  if (action === "release") {
    return report(
      "E0597",
      `use of \`${name}\` after its guard was released`,
      "hold the guard until the last use",
      { borrowed, released: site },
    );
  }
  if (action === "leave scope") {
    return report(
      "E0597",
      `\`${name}\` does not live long enough: its scope has ended`,
      "move the owner out of the scope, or clone it",
      { borrowed, dropped: site },
    );
  }
  return report(
    conflictCode(action, mutable),
    `${cannot(action, name, mutable)}, and that borrow is used later`,
    "finish with the borrow first, or borrow again",
    { borrowed, conflict: site },
  );
}

export function ownerIsDead(name: string, { action, site }: Ending) {
  const state = action === "move" ? "moved" : "dropped";
  const help =
    action === "move" ? "use the new owner, or clone it first" : "drop it once, after the last use";
  return report("E0382", `use of ${state} value \`${name}\``, help, { [state]: site });
}

export const scopeEndedUnderGuard = (name: string, borrowed: Site) =>
  report(
    "E0597",
    `\`${name}\` does not live long enough: its scope ended under a guard`,
    "release the guard, or await its borrower, first",
    { borrowed },
    "dropped",
  );

export const behindSharedBorrow = (action: Action, name: string, borrowed: Site) =>
  report(
    action.startsWith("assign") ? "E0594" : "E0596",
    `cannot ${action} \`${name}\` through a shared borrow`,
    "use borrowMut() or refMut()",
    { borrowed },
  );

export const behindBorrow = (action: Action, name: string, borrowed: Site) =>
  report(
    "E0507",
    `cannot ${action} \`${name}\` through a borrow`,
    "clone it, or take it out of its container",
    { borrowed },
  );

export const alreadyOwned = (name: string) =>
  report("E0382", `\`${name}\` already has an owner`, "move() that owner, or borrow from it");

export const copyWithDestructor = (name: string) =>
  report("E0184", `\`${name}\` cannot be Copy because it has a destructor`, "remove `copy`");

export const scopeHasEnded = () =>
  report(
    "E0597",
    "cannot add to a scope that has ended",
    "await the work inside the scope's callback",
  );

export const needsAsyncDrop = (name: string) =>
  new TypeError(`\`${name}\` has only an async destructor: use \`await using\` or dropAsync()`);

export const notCloneable = (name: string) =>
  new TypeError(
    `cannot clone \`${name}\`: a resource or class instance needs a clone() method or the \`clone\` option`,
  );

export const notConstructible = (factory: string) => new TypeError(`use ${factory}, not \`new\``);
