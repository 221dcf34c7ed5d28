// Putting other things in the place of some that plain containers hold.
import { kindOf } from "../core/objects/shapes.js";
import { eachChild } from "../core/objects/walk.js";
import { copyGraph } from "./copy.js";
import type { Key } from "./state.js";

/** What is to stand in the place of each key. */
export type Swaps = Map<unknown, unknown>;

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
  if (fixed.length) addCopies(fixed, swaps);
  return containers.filter((node) => !swaps.has(node) && swapChildren(node, swaps));
}

/** Adds to `swaps` a copy of each of `containers` that leads to one of its keys by way of the others. */
function addCopies(containers: object[], swaps: Swaps): void {
  const holders = new Map<unknown, object[]>();
  for (const node of containers)
    eachChild(node, (child) => holders.get(child)?.push(node) ?? holders.set(child, [node]));
  const affected = new Set(swaps.keys());
  for (const node of affected) holders.get(node)?.forEach((holder) => affected.add(holder));
  const originals = containers.filter((node) => affected.has(node));
  affected.add(originals);
  const copies = copyGraph(
    originals,
    (node) => swaps.get(node) ?? (affected.has(node) ? undefined : node),
  );
  originals.forEach((node, at) => swaps.set(node, copies[at]));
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
