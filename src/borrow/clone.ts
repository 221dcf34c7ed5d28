import { notCloneable } from "../errors/messages.js";
import { Cell, isObject } from "./cell.js";
import { copyFlat, copyGraph, isPlain } from "./copy.js";
import { expectUnowned, fill, hasDestructor } from "./destructor.js";
import { ownersIn, planDrop } from "./drop.js";
import { nameOf } from "./graph.js";
import { Handle, rebuild } from "./handle.js";
import { Loan } from "./loan.js";
import { born } from "./move.js";
import { runSteps } from "./steps.js";

type Cloneable = { clone(): unknown };

const hasClone = (value: unknown): value is Cloneable =>
  typeof (value as Partial<Cloneable> | undefined)?.clone === "function";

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
      const resource = hasDestructor(source);
      const make = rules.clone
        ? () => rules.clone!(value)
        : resource && hasClone(value)
          ? () => value.clone()
          : undefined;
      if (resource && !make) return fallback(rules.name);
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
    for (const [owner, { ties }, make] of pending) {
      if (!make) continue;
      const copy = make();
      expectUnowned(copy, owner._loan.name);
      fill(owner._cell, copy);
      made.push(owner);
      if (ties?.lease) owner._cell.ties = { lease: ties.lease.renew() };
    }
  } catch (error) {
    runSteps(planDrop(made), [error]);
  }
  for (const [owner] of pending) born(owner);
  return result;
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
