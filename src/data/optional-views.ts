// `views: "debug"`: the two kinds of storage between which `configure({ debug })` chooses. The first
// adds errors to the second, and nothing else. "Optional views" in `docs/architecture.md` lists how.
import { badArgument, expectOptions } from "../errors/arguments.js";
import { cannotHold, needsViews } from "../errors/optional-views.js";
import { settings } from "../errors/site.js";
import type { Cell, Storage } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import type { ownershipBrand } from "../core/handle.js";
import { hooks } from "../core/observer.js";
import type { ownershipKind } from "../owned/owner.js";
import { DATA, expectCopyable } from "./storage.js";
import { admit } from "./store.js";

/** `true` if the types can tell that `T` holds an owner whose drop does something. */
type NeedsDrop<T, Depth extends 0[] = []> = T extends infer U
  ? unknown extends U
    ? never
    : Depth["length"] extends 6
      ? never
      : U extends
            | { [ownershipBrand]: "Rc" | "Weak" }
            | { [ownershipKind]: "async" }
            | { intoInner(): (Disposable | AsyncDisposable) & { [ownershipBrand]?: never } }
        ? true
        : NeedsDrop<Contents<U>, [...Depth, 0]>
  : never;

/** What an owner, a collection or a record holds. A reference and a class's instance are opaque. */
type Contents<T> = T extends { intoInner(): infer Value } | { pop(): infer Value }
  ? Value
  : T extends string | { [ownershipBrand]: unknown }
    ? never
    : T extends Iterable<infer Item>
      ? Item
      : [Extract<T[keyof T], (...args: never[]) => unknown>] extends [never]
        ? T[keyof T]
        : never;

/**
 * The option of every owner of data, where `T` is that data.
 *
 * @group Ownership
 */
export interface ViewOptions<T> {
  /**
   * With `"debug"`, the data is read through views only while `debug` is on, as it is in tests. With
   * that off it is bare, and as fast as plain data. Handles are checked either way.
   *
   * The value may have no destructor, and may hold no owners but `RustString`s and others with this
   * option, an `Rc` aside. The default is `"always"`.
   */
  views?: "always" | ([NeedsDrop<T>] extends [never] ? "debug" : never);
}

function expectNoDestructor({ rules }: Cell, value: unknown): void {
  if (hasDestructor({ value, rules })) throw needsViews(rules.name, "have a destructor");
}

const CHECKED: Storage = {
  ...DATA,
  admit(cell, value) {
    expectNoDestructor(cell, value);
    return DATA.admit(cell, value);
  },
  optional: {
    expectOwner({ rules }, { _cell: cell, _loan: loan, _type: type }) {
      // An `Rc` has no option of its own, and its count would not go down.
      if (type !== "RustString" && !cell.rules.storage.optional)
        throw cannotHold(rules.name, type, loan.name);
      // Nothing will drop it, which a leak check that counts every owner must not hold against it.
      const { value } = cell;
      if (hooks.observer) cell.rules = { ...cell.rules, isClosed: (held) => held === value };
    },
  },
};

const BARE: Storage = {
  ...CHECKED,
  isBare: true,

  admit(cell, value) {
    expectNoDestructor(cell, value);
    expectCopyable(cell, value);
    return admit(cell, [value])[0];
  },
};

/** The storage of an owner that is made now, with that option. */
export function storageFor(views: unknown = "always"): Storage {
  if (views === "debug") return settings.debug ? CHECKED : BARE;
  return views === "always" ? DATA : badArgument("options.views", '"always" or "debug"', views);
}

/** The same, for options that have no other. */
export function storageOf(options: ViewOptions<unknown> | undefined): Storage {
  if (options !== undefined) expectOptions(options, { views: "string" });
  return storageFor(options?.views);
}
