// The links of lists and of chains of closures. All that comes after a link hangs from it, so each link
// of a queue seems to grow, though the queue does not. Only the list as a whole is judged.
import type { Tree } from "../heap/tree.js";

/** So many alike in a row are a list. */
const LEAST_LINKS = 8;
/** How many nodes one link may be made of. */
const MOST_NODES = 8;

/** Has a 1 for each node that is part of a link. */
export function linksIn(tree: Tree): Uint8Array {
  const { heap, nodes } = tree;
  const isAlike = (a: number, b: number) =>
    heap.isSameClass(a, b) && heap.isSameKey(tree.stepTo(a).edge, tree.stepTo(b).edge);
  /** The nearest node above that is like it, and how many there are in that row. */
  const [previous, row] = [new Int32Array(heap.size).fill(-1), new Uint32Array(heap.size)];
  for (const node of nodes) {
    let above = tree.parentOf(node);
    for (let steps = 1; above !== undefined && !isAlike(node, above); steps++)
      above = steps < MOST_NODES ? tree.parentOf(above) : undefined;
    previous[node] = above ?? -1;
    row[node] = above === undefined ? 1 : row[above] + 1;
  }

  const isLink = new Uint8Array(heap.size);
  for (const node of nodes.toReversed()) {
    if (previous[node] < 0 || row[node] < LEAST_LINKS) continue;
    row[previous[node]] = LEAST_LINKS;
    for (let at = node; at !== previous[node]; at = tree.parentOf(at)!) isLink[at] = 1;
    isLink[previous[node]] = 1;
    // The first link is held under another key than the rest.
    const first = tree.parentOf(previous[node]);
    if (first !== undefined && heap.isSameClass(first, tree.parentOf(node)!)) isLink[first] = 1;
  }
  return isLink;
}
