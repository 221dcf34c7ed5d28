// What a cell of data does with its value as a whole.
import { badArgument } from "../errors/arguments.js";
import type { Cell, Storage } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import { planDrop, standInFor } from "../core/drop.js";
import { Handle } from "../core/handle.js";
import { expectUnowned } from "../core/marks.js";
import { isInert } from "../core/objects/inert.js";
import { isObject, isView, keysOf } from "../core/objects/properties.js";
import { isForeignOwner, kindOf } from "../core/objects/shapes.js";
import { contains, walk } from "../core/objects/walk.js";
import type { Step } from "../core/steps.js";
import { viewOf } from "../view/views.js";
import { cloneOwner } from "./clone.js";
import { copyData, isPlain } from "./copy.js";
import { deepView } from "./deep-view.js";
import { fieldsOf } from "./fields.js";
import { afterEdit, concernsOwners, planRemoval, sortOut } from "./nested/removal.js";
import { PartCell } from "./part.js";
import { admit } from "./store.js";
import { textOf } from "./text.js";

/** An empty object holds no data, so it can only be there for its identity, which a copy would lose. */
const isCopyable = (node: object) =>
  isPlain(node) && (Array.isArray(node) || (kindOf(node) === "Object" && keysOf(node).length > 0));

/** Another copy's owner is not data. Here it is a disposable like any other. */
const isForeign = (value: unknown, { rules }: Cell) =>
  isObject(value) &&
  !rules.isPart &&
  !isView(value) &&
  isForeignOwner(value) &&
  !(value instanceof Handle);

function admitWhole<T>(cell: Cell, value: T): T {
  const { rules } = cell;
  const clean = isInert(value) || isForeign(value, cell) ? value : admit(cell, [value])[0];
  if (clean !== cell.value) expectUnowned(clean, rules.name);
  expectCopyable(cell, clean);
  return clean;
}

/** Throws if `cell` is Copy, or part of what is, and `value` is not. */
export function expectCopyable(cell: Cell, value: unknown): void {
  if (!cell.whole.rules.copy) return;
  walk(
    value,
    (node) =>
      (typeof node === "object" && isCopyable(node)) ||
      badArgument("value", "a primitive, or a tuple or record of them, to be Copy", node),
  );
}

/** Plans the drop of what is `removed`, apart from what `next` takes over from it. */
function planReplacement(cell: Cell, next: unknown, removed: unknown[]): Iterable<Step> {
  const [container, key] = cell instanceof PartCell ? cell.place : [];
  const edit = { container, key, added: [next], removed };
  if (container || !removed.length || !hasDestructor(cell) || contains(next, cell.value))
    return planRemoval(cell.whole, edit);
  const { lost = [], kept, commit } = concernsOwners(cell, removed) ? sortOut(cell, edit) : {};
  return afterEdit(commit, lost, planDrop([standInFor(cell)], { kept, from: cell }));
}

export const DATA: Storage = {
  view: deepView,
  admit: admitWhole,
  planReplacement,
  clone: cloneOwner,
  fields: fieldsOf,
  text: textOf,
  // A copy, since `JSON.stringify` is several times as slow on views.
  serializable: (cell, loan) => copyData(cell.value, (node) => viewOf(cell, loan, node)),
};
