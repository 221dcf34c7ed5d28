import { badArgument } from "../errors/arguments.js";
import type { Cell } from "../core/cell.js";
import { disown, expose, fill } from "../core/contents.js";
import { Handle } from "../core/handle.js";
import { hold } from "../core/hold.js";
import { notify } from "../core/observer.js";
import { forgetView } from "../view/views.js";
import { expectCopyable } from "./storage.js";
import { admit } from "./store.js";

/** The handles that can exchange their values. A shared one is there to be refused with E0596. */
const FAMILIES = [
  ["Owned", "RefMut", "Ref"],
  ["Vec", "VecMut", "Slice"],
  ["RustString", "StringMut", "Str"],
];

const familyOf = (handle: unknown) =>
  handle instanceof Handle && FAMILIES.find((types) => types.includes(handle._type));

/**
 * Exchanges the values of two owners or mutable references, in O(1). Nothing drops, and each value
 * keeps its destructor and its other options.
 *
 * @throws E0499 if they overlap; E0382, E0502, E0505, E0596 or E0597 if either may not be written.
 * @rust `std::mem::swap`
 * @group Ownership
 * @example
 * ```ts
 * const buffers = own({ front: [1], back: [2] });
 * const { front, back } = buffers.fieldsMut();
 * swap(front, back);
 * buffers.value.front[0]; // => 2
 * ```
 */
export function swap<M>(a: { refMut(): M }, b: { refMut(): M }): void;
export function swap(first: unknown, second: unknown): void {
  if (!familyOf(first)) badArgument("a", "an owner or a mutable reference", first);
  if (familyOf(second) !== familyOf(first))
    badArgument("b", "an owner or a mutable reference of the same kind as `a`", second);
  const [a, b] = [first, second] as Handle[];
  for (const { _loan: loan } of [a, b]) loan.verify("mutably borrow", "mutable");
  const [x, y] = [a._cell.value, b._cell.value];
  const swapsRules = ![a, b].some(({ _cell: { rules } }) => rules.isPart || rules.copy);
  for (const [{ _cell: cell }, value] of [[a, y] as const, [b, x] as const]) {
    expectCopyable(cell, value);
    if (!swapsRules && cell.rules.storage.optional) admit(cell, [[value]]);
  }
  hold(a._loan, "mutable", () => b._loan.claim("mutably borrow"));

  // A field can refuse a write, as when its object is frozen.
  a._cell.value = y;
  try {
    b._cell.value = x;
  } finally {
    a._cell.value = x;
  }
  b._cell.value = y;
  disown(a._cell);
  disown(b._cell);
  if (swapsRules) swapRules(a._cell, b._cell);
  for (const [{ _cell: cell, _loan: loan }, value] of [[a, y] as const, [b, x] as const]) {
    notify("assign", cell, loan);
    fill(cell, value);
    expose(cell);
    forgetView(loan, value);
  }
}

/** A value's options go with it, unless one of the places is a field or Copy and cannot take them. */
function swapRules(a: Cell, b: Cell): void {
  [a.rules, b.rules] = [b.rules, a.rules];
  [a.lease, b.lease] = [b.lease, a.lease];
}
