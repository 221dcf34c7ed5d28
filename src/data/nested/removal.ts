import type { Cell } from "../../core/cell.js";
import { planDrop } from "../../core/drop.js";
import { isOwner, type Handle } from "../../core/handle.js";
import { isInert } from "../../core/objects/inert.js";
import { isObject } from "../../core/objects/properties.js";
import { walk } from "../../core/objects/walk.js";
import type { Step } from "../../core/steps.js";
import { idOf, Paths } from "./paths.js";

/** A change to one container of a value, or with no `container` to the value as a whole. */
export interface Edit<T = unknown> {
  readonly container?: object;
  readonly added: T[];
  readonly removed: unknown[];
  /** The key of what is added, if it is known. In an array, that of the first. */
  readonly key?: unknown;
  /** It is made by a handle's method, and not through a view. */
  readonly isByHandle?: boolean;
}

/** The containers that were removed along with an owner, which has dropped. */
export const discarded = new WeakSet<object>();

const isSoleOwner = (node: unknown) => isOwner(node) && !node._cell.containers;

/** Whether `edit` can cost the value of `cell` an owner, or has to be noted in its paths. */
export const concernsOwners = (cell: Cell, removed: unknown[]): boolean =>
  !!cell.paths || (cell.nested && removed.some(isObject));

/** What an edit of the value in `cell` leaves out of reach, and where that meets what stays. */
export function sortOut(cell: Cell, { container, added, removed, key }: Edit) {
  const lost: object[] = [];
  if (!cell.paths && removed.every((node) => isSoleOwner(node) || isInert(node))) {
    const kept = added.length ? new Set(added) : undefined;
    for (const node of removed) if (isOwner(node) && !kept?.has(node)) lost.push(node);
    return { lost, kept };
  }
  const kept = new Set<unknown>();
  // What is added is first seen against the value as it is, so that parts of that are not searched anew.
  const paths = Paths.of(cell).suppose([container, cell.value]);
  // Until the edit is made they tell of data that is not there, so a refusal must leave none.
  cell.paths = undefined;
  // The edges to what is added are for later questions: this one would find them stale.
  for (const node of added) paths.add(undefined, undefined, node);
  // An owner's handle is dead by the time of the commit, as it has moved in.
  const ids = added.map(idOf);
  paths.suppose(container ? [container, cell.value, ...ids] : ids, container, removed);
  walk(removed, (node) => {
    if (node === removed) return true;
    if (paths.reaches(node)) kept.add(node);
    else lost.push(node);
    return !kept.has(node) && !isOwner(node);
  });
  const commit = () => {
    for (const node of lost) paths.forget(node);
    const inArray = Array.isArray(container) && typeof key === "number";
    ids.forEach((node, at) => paths.add(container, inArray ? key + at : key, node));
    paths.suppose([]);
    cell.paths = paths;
  };
  return { lost, kept, commit };
}

/**
 * Plans the drop of the owners to which `edit` removes the last path. The steps are to be run once
 * the edit is made.
 */
export function planRemoval(cell: Cell, edit: Edit): Iterable<Step> {
  if (!concernsOwners(cell, edit.removed)) return [];
  const { lost, kept, commit } = sortOut(cell, edit);
  const owners = lost.filter((node): node is Handle => isOwner(node) && !node._loan.ending);
  const drops = planDrop(owners, { kept, from: cell });
  return commit ? afterEdit(commit, owners.length ? lost : [], drops) : drops;
}

/** The steps that follow an edit: it is noted, and then the owners in what was `lost` drop. */
export function* afterEdit(
  commit: (() => void) | undefined,
  lost: object[],
  drops: Iterable<Step>,
): Generator<Step> {
  commit?.();
  for (const node of lost) discarded.add(node);
  yield* drops;
}
