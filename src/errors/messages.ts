import { BorrowError, LifetimeError, MoveError, OwnershipError, type ErrorCode } from "./errors.js";
import { here, locate, settings, type Site } from "./site.js";
import { atCaller } from "./stack.js";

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
  /** The method whose call was the drop. */
  readonly call?: PropertyKey;
  /** Set at the drop of a resource. */
  readonly resource?: {
    /** Its view, if the `afterDrop` option keeps that. */
    readonly view?: object;
    error(name: string, ending: Ending, key?: PropertyKey): Error;
  };
  /** Set while an async `call` is pending. Tells it that the scope has ended; gives what to wait for. */
  leaveScope?: () => Promise<void> | undefined;
}

/** Whether a borrow is a `&` or a `&mut`, or an access a read or a write. */
export type Mode = "shared" | "mutable";

/** What holds a guard that the user did not take by hand, such as a call in flight. */
export interface Purpose {
  /** Worded to follow "while". */
  readonly what: string;
  readonly help: string;
  /** What happened at the guard's site. */
  readonly label: string;
}

/** What a message can say of a guard. */
interface Held {
  readonly site?: Site;
  readonly purpose?: Purpose;
}

/** Each point is a label and a site; the last is the statement now running. */
export function report(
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
  return atCaller(new Class(code, what));
}

/** The code for `action` against a borrow. The lint rules report the same ones. */
export function conflictCode(action: Action, borrow: Mode): ErrorCode {
  if (action === "move" || action === "drop") return "E0505";
  if (action === "assign to") return "E0506";
  return borrow === "mutable" && action !== "read" && action !== "borrow" ? "E0499" : "E0502";
}

const cannot = (action: Action, name: string, borrow: Mode) =>
  `cannot ${action} \`${name}\` because it is borrowed as ${borrow === "shared" ? "im" : ""}mutable`;

export const guardIsHeld = (
  action: Action,
  name: string,
  borrow: Mode,
  { site, purpose }: Held = {},
) =>
  report(
    conflictCode(action, borrow),
    purpose ? `cannot ${action} \`${name}\` while ${purpose.what}` : cannot(action, name, borrow),
    purpose?.help ?? "release the guard first",
    { [purpose?.label ?? "borrowed"]: site },
    "conflict",
  );

const PAST: Partial<Record<Action, string>> = {
  read: "read",
  borrow: "borrowed again",
  "mutably borrow": "borrowed mutably",
  "assign to": "replaced",
  move: "moved",
  drop: "dropped",
};

export function borrowHasEnded(
  name: string,
  borrow: Mode,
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
      "return the owner itself with move(), or a clone() of it, and not what was borrowed from it",
      { borrowed, dropped: site },
    );
  }
  return report(
    conflictCode(action, borrow),
    `use of a ${borrow} borrow of \`${name}\`, which ended when the value was ${PAST[action] ?? "changed"}`,
    "finish with the borrow before that, or take a new one afterwards",
    { borrowed, conflict: site },
  );
}

export function ownerIsDead(name: string, { action, site, call }: Ending, advice = "") {
  const state = action === "move" ? "moved" : "dropped";
  const help =
    action === "move"
      ? "use the new owner, or clone it first"
      : call === undefined
        ? "drop it once, after the last use"
        : `\`${String(call)}()\` has ended it, so finish with it before that call`;
  return report("E0382", `use of ${state} value \`${name}\``, help + advice, { [state]: site });
}

export const storedAfterDrop = (name: string, { site }: Ending) =>
  report(
    "E0382",
    `cannot store data whose owner \`${name}\` has dropped`,
    "it was dropped when it was overwritten. To reorder owners, use splice(), reverse(), sort() or swap()",
    { dropped: site },
  );

export const scopeEndedUnderGuard = (name: string, { site, purpose }: Held = {}) =>
  report(
    "E0597",
    `\`${name}\` does not live long enough: its scope ended ${purpose ? `while ${purpose.what}` : "under a guard"}`,
    purpose?.help ?? "release the guard, or await the work that holds it, before the scope ends",
    { [purpose?.label ?? "borrowed"]: site },
    "dropped",
  );

export const notMutable = (action: Action, name: string) =>
  report(
    action === "assign to" ? "E0384" : action === "assign into" ? "E0594" : "E0596",
    `cannot ${action} \`${name}\`, which is immutable`,
    "to change it, move() it to a new owner first",
  );

export const behindSharedBorrow = (action: Action, name: string, borrowed: Site) =>
  report(
    action.startsWith("assign") ? "E0594" : "E0596",
    `cannot ${action} \`${name}\` through a shared borrow`,
    "a shared borrow only reads: to write, take borrowMut() or refMut() of the owner",
    { borrowed },
  );

export const behindBorrow = (action: Action, name: string, borrowed: Site) =>
  report(
    "E0507",
    `cannot ${action} \`${name}\` through a borrow`,
    "only its owner can do that: clone() it, or take it out first, as with pop(), remove() or replace()",
    { borrowed },
  );

export const alreadyOwned = (name: string) =>
  report(
    "E0382",
    `\`${name}\` already has an owner`,
    "use the owner that it has: move() that, or borrow from it",
  );

export const movedOutOfDrop = (name: string) =>
  report(
    "E0509",
    `cannot move out of \`${name}\`, which has a destructor`,
    "the destructor needs every field: borrow them with fields(), or take() one that may be undefined",
  );

export const copyWithDestructor = (name: string) =>
  report(
    "E0184",
    `\`${name}\` cannot be Copy because it has a destructor`,
    "each copy would run the destructor: remove the `copy` option",
  );

export const scopeHasEnded = () =>
  report(
    "E0597",
    "cannot add to a scope that has ended",
    "await the work inside the scope's callback",
  );

export const needsAsyncDrop = (name: string) =>
  atCaller(
    new TypeError(`\`${name}\` has only an async destructor: use \`await using\` or dropAsync()`),
  );

export const notCloneable = (name: string) =>
  atCaller(
    new TypeError(
      `cannot clone \`${name}\`: a resource or class instance needs a clone() method or the \`clone\` option`,
    ),
  );

export const notConstructible = (factory: string) =>
  atCaller(new TypeError(`use ${factory}, not \`new\``));

export const foreignOwner = () =>
  atCaller(new TypeError("this owner is from another copy of ownership-ts: run `npm dedupe`"));

export const needsBare = (harm: string) =>
  atCaller(new TypeError(`a view would be ${harm} here: pass unchecked(view)`));
