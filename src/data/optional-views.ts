// `views: "debug"`: the two kinds of storage between which `configure({ debug })` chooses. A program
// that passes with the first gives the same result with the second, so the first refuses whatever
// only a view could make right.
import { badArgument } from "../errors/arguments.js";
import { needsViews } from "../errors/optional-views.js";
import { settings } from "../errors/site.js";
import type { Cell, Storage } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import { isOwner, type ownershipBrand } from "../core/handle.js";
import { endedLoan } from "../core/loan.js";
import { kindOf } from "../core/objects/shapes.js";
import { eachChild, walk } from "../core/objects/walk.js";
import { DISPOSE } from "../core/symbols.js";
import { stateOf, type Key } from "../view/state.js";
import type { Droppable, ownershipKind } from "../owned/owner.js";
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
        throw needsViews(rules.name, `hold the ${type} of \`${loan.name}\``);
    },

    // Without views nothing moves the owner, so the end of its scope drops what is stored.
    movedByView(values, moved) {
      values.forEach((value, at) => {
        if (!isOwner(value) || !value._loan.ending) return;
        const leaveScope = () => void (moved[at] as Droppable)[DISPOSE]();
        value._loan = endedLoan(value._loan.name, { ...value._loan.ending, leaveScope });
      });
    },

    // Without views the caller's own containers are stored, so these must be too, and not copies.
    swapInPlace(values, swaps) {
      const nodes = new Set<object>();
      walk(values, () => true, nodes);
      for (const node of nodes) if (!stateOf(node)) swapChildren(node, swaps);
    },
  },
};

function swapChildren(container: object, swaps: Map<unknown, unknown>): void {
  const swapped = (child: unknown) => swaps.get(child) ?? child;
  if (!/Map|Set/.test(kindOf(container))) {
    eachChild(container, (child, key) => {
      if (swaps.has(child)) Reflect.set(container, key as Key, swapped(child));
    });
    return;
  }
  // All are put in again, to keep their order.
  const entries = container as Map<unknown, unknown> | Set<unknown>;
  for (const [key, child] of [...entries.entries()]) {
    entries.delete(key);
    if ("add" in entries) entries.add(swapped(key));
    else entries.set(swapped(key), swapped(child));
  }
}

const BARE: Storage = {
  ...CHECKED,
  isBare: true,

  admit(cell, value) {
    expectNoDestructor(cell, value);
    expectCopyable(cell, value);
    return admit(cell, [value])[0];
  },
  serializable: (cell) => cell.value,
};

/** The storage of an owner that is made now, with that option. */
export function storageFor(views: unknown = "always"): Storage {
  if (views === "debug") return settings.debug ? CHECKED : BARE;
  return views === "always" ? DATA : badArgument("options.views", '"always" or "debug"', views);
}
