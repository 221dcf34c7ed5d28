import { notCloneable } from "../errors/messages.js";
import { Cell, type Holder } from "../core/cell.js";
import { ownerOfCopy } from "../core/clone.js";
import { clonerOf, fillWithCopy, hasClone } from "../core/contents.js";
import { hasDestructor } from "../core/destructor.js";
import { planDrop } from "../core/drop.js";
import { Handle, rebuild } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { born } from "../core/move.js";
import { isObject } from "../core/objects/properties.js";
import { nameOf } from "../core/objects/shapes.js";
import { ownersIn } from "../core/objects/walk.js";
import { runSteps } from "../core/steps.js";
import { copyGraph } from "../view/copy.js";
import { copyFlat, isPlain } from "./copy.js";

/** Gives what stands in for something that cannot be cloned, or throws. */
type Fallback = (name: string, node?: object) => unknown;

const refuse: Fallback = (name) => {
  throw notCloneable(name);
};

/** A deep copy of `value`, in which each owner is a new one. */
export function cloneValue<T>(value: T, fallback = refuse): T {
  if (!isObject(value)) return value;
  // Owners come to life only once all is known to be cloneable, so a refusal leaves nothing behind.
  const pending: [owner: Handle, source: Cell, make: (() => unknown) | undefined][] = [];
  const result = copyGraph(value, (node, kind, later) => {
    if (kind === "Instance" && node instanceof Handle) {
      if (node._role === "shared") return node;
      if (node._role === "mutable") return fallback(node._type);
      node._loan.read();
      const source = node._cell as Cell;
      const { value, rules } = source;
      const make = clonerOf(source);
      if (!make && hasDestructor(source)) return fallback(rules.name);
      const cell = new Cell<unknown>(undefined, rules);
      if (!make) later(value, (copy) => (cell.value = copy));
      const owner = rebuild(node, cell, new Loan(rules.name));
      pending.push([owner, source, make]);
      return owner;
    }
    if (typeof node === "function") return node;
    if (hasClone(node)) return node.clone();
    return copyFlat(node, kind) ?? (isPlain(node, kind) ? undefined : fallback(nameOf(node), node));
  });
  const made: Handle[] = [];
  try {
    for (const [owner, source, make] of pending) {
      if (!make) continue;
      fillWithCopy(owner._cell, source, make());
      made.push(owner);
    }
  } catch (error) {
    runSteps(planDrop(made), [error]);
  }
  for (const [owner] of pending) born(owner);
  return result;
}

/** A new owner of a deep copy. A value that knows how to copy itself is not looked through. */
export function cloneOwner<H extends Holder>(owner: H): H {
  const make = clonerOf(owner._cell);
  if (!make) return cloneValue(owner);
  owner._loan.read();
  return ownerOfCopy(owner, make());
}

/** A clone of each of `values`, sharing nothing with the others. If one fails, those before it drop. */
export function cloneEach<T>(values: T[]): T[] {
  const clones: T[] = [];
  try {
    for (const value of values) clones.push(cloneValue(value));
  } catch (error) {
    runSteps(planDrop(ownersIn(clones)), [error]);
  }
  return clones;
}
