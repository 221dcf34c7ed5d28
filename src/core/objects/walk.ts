// Looking through plain containers.
import { isOwner, type Handle } from "../handle.js";
import { fieldOf, isObject, isView, keysOf } from "./properties.js";
import { classOf, kindOf } from "./shapes.js";

/** Calls `visit` on each thing that a container holds, with its key. Runs no getter. */
export function eachChild(container: object, visit: (child: unknown, key: unknown) => void): void {
  const kind = kindOf(container);
  if (kind === "Object") {
    if (typeof container === "function") return;
    for (const key of keysOf(container)) visit(fieldOf(container, key), key);
  } else if (kind === "Array" || kind === "Set" || kind === "Map") {
    (container as Map<unknown, unknown>).forEach((child, key) => {
      if (kind === "Map") visit(key, key);
      visit(child, key);
    });
  }
}

export function childrenOf(container: object): unknown[] {
  const children: unknown[] = [];
  eachChild(container, (child) => children.push(child));
  return children;
}

/** Whether `value` is no container and no handle, so that no owner is to be found in it. */
export function isLeaf(value: unknown): boolean {
  if (typeof value !== "object" || value === null || isView(value)) return true;
  const prototype = Object.getPrototypeOf(value) as object;
  return kindOf(value, prototype) === "Instance" && !classOf(value, prototype).isHandle;
}

/** The objects that a walk has met. */
type Seen = Pick<WeakSet<object>, "has"> & { add(node: object): unknown };

/**
 * Visits each object under `root` once, depth first and in order, and looks inside those for which
 * `enter` is true, views aside. Data can nest deeper than the call stack, so nothing here recurses.
 */
export function walk(root: unknown, enter: (node: object) => boolean, seen?: Seen): void {
  if (!isObject(root) || seen?.has(root)) return;
  seen?.add(root);
  if (!enter(root) || isView(root)) return;
  const met = seen ?? new Set([root]);
  const stack: object[] = [];
  const children: object[] = [];
  const collect = (child: unknown) => isObject(child) && children.push(child);
  const open = (node: object) => {
    eachChild(node, collect);
    while (children.length) stack.push(children.pop()!);
  };
  open(root);
  while (stack.length) {
    const node = stack.pop()!;
    if (met.has(node)) continue;
    met.add(node);
    if (enter(node) && !isView(node)) open(node);
  }
}

/** The outermost live owners in `value`, in order. Skips what is in `seen`, and adds to it. */
export function ownersIn(value: unknown, seen?: Seen): Handle[] {
  const owners: Handle[] = [];
  walk(value, (node) => !(isOwner(node) && (node._loan.ending || owners.push(node))), seen);
  return owners;
}

/** Whether `part` is `root`, or is in the plain containers under it. */
export function contains(root: unknown, part: unknown): boolean {
  let found = false;
  if (isObject(part)) {
    walk(root, (node) => {
      found ||= node === part;
      return !found;
    });
  }
  return found;
}
