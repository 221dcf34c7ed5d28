// The shape of a tree of loans. What a loan permits is in `loan.ts`.
import * as Flag from "./flags.js";

/** The children of a node are a doubly linked list, so that a guard leaves it in O(1). */
export interface TreeNode<N> {
  flags: number;
  /** How many of its descendants are guards. */
  held: number;
  parent: N | undefined;
  first: N | undefined;
  next: N | undefined;
  previous: N | undefined;
}

/** Makes `child` the first child of `parent`. It does not count the guards. */
export function link<N extends TreeNode<N>>(parent: N, child: N): void {
  child.parent = parent;
  child.previous = undefined;
  child.next = parent.first;
  if (child.next) child.next.previous = child;
  parent.first = child;
  parent.flags |= child.flags & Flag.Shared ? Flag.LentShared : Flag.LentMut;
}

/** Takes `guard` from its parent, with all that is under it. */
export function unlink<N extends TreeNode<N>>(guard: N): void {
  const { previous, next } = guard;
  const parent = guard.parent!;
  countGuards(parent, -1 - guard.held);
  if (next) next.previous = previous;
  if (previous) previous.next = next;
  else parent.first = next;
  if (!parent.first) parent.flags &= ~Flag.Lent;
}

/** Adds to the count of guards of `node`, and of all above it. */
export function countGuards<N extends TreeNode<N>>(node: N | undefined, more: number): void {
  for (; node; node = node.parent) node.held += more;
}

/**
 * The nodes under `root`, parents first, as far as `keep` is true of them. It may unlink the node that
 * it is given. Nothing recurses, because reborrows can nest deeper than the call stack.
 */
export function descendants<N extends TreeNode<N>>(root: N, keep: (node: N) => boolean): N[] {
  const found = [root];
  for (const node of found) {
    for (let child = node.first, next; child; child = next) {
      next = child.next;
      if (keep(child)) found.push(child);
    }
  }
  return found.slice(1);
}
