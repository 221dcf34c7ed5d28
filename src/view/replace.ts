// Putting other things in the place of some that plain containers hold.
import { kindOf } from "../core/objects/shapes.js";
import { eachChild, walk } from "../core/objects/walk.js";
import { copyGraph } from "./copy.js";
import { stateOf, type Key } from "./state.js";

/** What is to stand in the place of each key. */
export type Swaps = Map<unknown, unknown>;

/** The keys of `swaps`, and those of `containers` that lead to one by way of each other. */
function leadingTo(swaps: Swaps, containers: Iterable<object>): Set<unknown> {
  const holders = new Map<unknown, object[]>();
  for (const node of containers)
    eachChild(node, (child) => holders.get(child)?.push(node) ?? holders.set(child, [node]));
  const found = new Set(swaps.keys());
  for (const node of found) holders.get(node)?.forEach((holder) => found.add(holder));
  return found;
}

const copyOnly = <T>(root: T, copied: Set<unknown>, swaps: Swaps): T =>
  copyGraph(root, (node) => swaps.get(node) ?? (copied.has(node) ? undefined : node));

/** `root` with the `swaps` made, in copies of just the containers that lead to one. */
export function substitute<T>(root: T, swaps: Swaps): T {
  const containers: object[] = [];
  walk(root, (node) => !swaps.has(node) && !stateOf(node) && containers.push(node) > 0);
  return copyOnly(root, leadingTo(swaps, containers), swaps);
}

/**
 * Makes the `swaps` in `containers` themselves, and gives those that have changed. One that is frozen or
 * `isToStay` as it is, is swapped for a copy, which is added to `swaps`.
 */
export function swapInPlace(
  containers: object[],
  swaps: Swaps,
  isToStay?: (container: object) => boolean,
): object[] {
  const fixed = containers.filter((node) => isToStay?.(node) || hasFixedField(node));
  if (fixed.length) {
    const copied = leadingTo(swaps, fixed);
    const originals = fixed.filter((node) => copied.has(node));
    const copies = copyOnly(originals, copied.add(originals), swaps);
    originals.forEach((node, at) => swaps.set(node, copies[at]));
  }
  return containers.filter((node) => !swaps.has(node) && swapChildren(node, swaps));
}

const hasFixedField = (container: object) => !isTable(container) && Object.isFrozen(container);

const isTable = (container: object): container is Map<unknown, unknown> | Set<unknown> =>
  /Map|Set/.test(kindOf(container));

/** Says whether `container` held any of the keys of `swaps`. */
export function swapChildren(container: object, swaps: Swaps): boolean {
  const keys: unknown[] = [];
  eachChild(container, (child, key) => swaps.has(child) && keys.push(key));
  const swapped = (child: unknown) => swaps.get(child) ?? child;
  if (!isTable(container)) {
    for (const key of keys as Key[])
      Reflect.defineProperty(container, key, { value: swapped(Reflect.get(container, key)) });
  } else if (keys.length) {
    // To keep their order under new keys, all the entries are put in again.
    const hasNewKey = keys.some((key) => swaps.has(key));
    for (const [key, child] of [...container.entries()]) {
      if (hasNewKey) container.delete(key);
      if ("add" in container) container.add(swapped(key));
      else container.set(swapped(key), swapped(child));
    }
  }
  return keys.length > 0;
}
