import { notCloneable } from "../errors/messages.js";
import { Cell, expectUnowned, isObject } from "../borrow/cell.js";
import { destructorsOf, planDrop } from "../borrow/drop.js";
import { copyFlat, copyGraph, isPlain } from "../borrow/graph.js";
import { Handle, rebuild } from "../borrow/handle.js";
import { Loan } from "../borrow/loan.js";
import { born } from "../borrow/move.js";
import { runSteps } from "../borrow/steps.js";
import { fill, nameOf } from "./contents.js";

type Cloneable = { clone(): unknown };

const hasClone = (value: unknown): value is Cloneable =>
  typeof (value as Partial<Cloneable> | undefined)?.clone === "function";

/** A deep copy of `value`, in which each owner is a new one. */
export function cloneValue<T>(value: T): T {
  if (!isObject(value)) return value;
  // Owners come to life only once all is known to be cloneable, so a refusal leaves nothing behind.
  const pending: [Handle, (() => unknown) | undefined][] = [];
  const result = copyGraph(value, (node, later) => {
    if (node instanceof Handle) {
      if (node._role === "shared") return node;
      if (node._role === "mutable") throw notCloneable(node._type);
      node._loan.read();
      const { value, rules } = node._cell as Cell;
      const resource = destructorsOf(node._cell).some(Boolean);
      const make = rules.clone
        ? () => rules.clone!(value)
        : resource && hasClone(value)
          ? () => value.clone()
          : undefined;
      if (resource && !make) throw notCloneable(rules.name);
      const cell = new Cell<unknown>(undefined, rules);
      if (!make) later(value, (copy) => (cell.value = copy));
      const owner = rebuild(node, cell, new Loan(rules.name));
      pending.push([owner, make]);
      return owner;
    }
    if (typeof node === "function") return node;
    if (hasClone(node)) return node.clone();
    const flat = copyFlat(node);
    if (!flat && !isPlain(node)) throw notCloneable(nameOf(node));
    return flat;
  });
  const made: Handle[] = [];
  try {
    for (const [owner, make] of pending) {
      if (!make) continue;
      const copy = make();
      expectUnowned(copy, owner._loan.name);
      fill(owner._cell, copy);
      made.push(owner);
    }
  } catch (error) {
    runSteps(planDrop(made), [error]);
  }
  for (const [owner] of pending) born(owner);
  return result;
}
