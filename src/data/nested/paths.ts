import type { Cell } from "../../core/cell.js";
import { isOwner } from "../../core/handle.js";
import { fieldOf, isObject } from "../../core/objects/properties.js";
import { kindOf } from "../../core/objects/shapes.js";
import { eachChild, walk } from "../../core/objects/walk.js";

/** That `holder` held something, which it last did under `key`. */
interface Edge {
  readonly holder: object;
  key: unknown;
}

/** An owner is known by its cell, which outlasts moves. */
export const idOf = (node: unknown) => (isOwner(node) ? node._cell : node) as object;

/**
 * Which objects of one value hold which. JavaScript's data, unlike Rust's, may be reached by several
 * paths, and this tells whether one is left without a search of the whole value.
 *
 * Invariant: whatever a view or a vector has stored has its edge. An edge may be stale, so each is
 * checked against the data when it is used, and taking things out needs no report.
 */
export class Paths {
  readonly #edges = new WeakMap<object, Edge[]>();
  /** How many more edges may be added before a fresh start, which bounds the stale ones. */
  #room = 0;
  // For the question now being asked: what is known to be reachable or not, and what is leaving.
  #known = new Map<object, boolean>();
  #leaving: [container?: object, counts?: Map<object, number>] = [];

  /** The paths of the value in `cell`. They are found on first use. */
  static of(cell: Cell): Paths {
    let paths = cell.paths as Paths | undefined;
    if (!paths || paths.#room < 0) {
      paths = new Paths();
      cell.paths = paths;
      paths.#enter(cell.value, () => true);
      paths.#room = 64 - 2 * paths.#room;
    }
    return paths;
  }

  /**
   * Starts a question about the value as it will be: with `roots` reachable, and without `removed`
   * in `container`.
   */
  suppose(roots: unknown[], container?: object, removed: unknown[] = []): this {
    const counts = new Map<object, number>();
    this.#known = new Map(roots.filter(isObject).map((root) => [root, true]));
    this.#leaving = [container, counts];
    for (const id of removed.filter(isObject).map(idOf)) {
      counts.set(id, (counts.get(id) ?? 0) + 1);
      this.unlink(container, id);
    }
    return this;
  }

  /** Notes that `holder` is about to hold `node`, which is thus reachable with all that it holds. */
  add(holder: object | undefined, key: unknown, node: unknown): void {
    if (!isObject(node)) return;
    // What was out of the value may have been changed meanwhile.
    this.#enter(node, (inner) => !this.reaches(inner));
    this.#known.forEach((reachable, id, known) => reachable || known.delete(id));
    this.#known.set(idOf(node), true);
    if (holder) this.#link(holder, key, node);
  }

  /** Forgets one edge, which saves a later question the search that would find it stale. */
  unlink(holder: object | undefined, node: unknown): void {
    const edges = this.#edges.get(idOf(node));
    const at = edges?.findIndex((edge) => edge.holder === holder) ?? -1;
    if (at >= 0) edges!.splice(at, 1);
  }

  /** Forgets a node that is no longer reachable, and with it the edges from it. */
  forget(node: object): void {
    this.#edges.delete(idOf(node));
  }

  /** Whether a path leads to `node`. It searches upwards, by the oldest edges first. */
  reaches(node: object): boolean {
    const known = this.#known;
    const start = idOf(node);
    const met = new Set([start]);
    const trail: [id: object, next: number][] = [[start, 0]];
    for (let step; (step = trail.at(-1)) && !known.get(step[0]);) {
      const [id] = step;
      const edges = known.has(id) ? [] : (this.#edges.get(id) ?? []);
      const edge = edges[step[1]] as Edge | undefined;
      if (!edge) {
        trail.pop();
      } else if (!this.#holds(edge, id)) {
        edges[step[1]] = edges.at(-1)!;
        edges.pop();
      } else {
        step[1]++;
        if (met.size < met.add(edge.holder).size) trail.push([edge.holder, 0]);
      }
    }
    for (const id of trail.length ? trail.map(([id]) => id) : met) known.set(id, trail.length > 0);
    return trail.length > 0;
  }

  #enter(root: unknown, isNew: (node: object) => boolean): void {
    const fresh: object[] = [];
    walk(root, (node) => !isOwner(node) && isNew(node) && fresh.push(node) > 0);
    for (const node of fresh) {
      if (!this.#edges.has(node)) this.#edges.set(node, []);
      eachChild(node, (child, key) => isObject(child) && this.#link(node, key, child));
    }
  }

  #link(holder: object, key: unknown, node: object): void {
    const [id, edge] = [idOf(node), { holder, key }];
    if (!this.#edges.get(id)?.push(edge)) this.#edges.set(id, [edge]);
    this.#room--;
  }

  #holds(edge: Edge, id: object): boolean {
    const { holder, key } = edge;
    if (!this.#edges.has(holder) && !this.#known.get(holder)) return false;
    const [container, counts] = this.#leaving;
    let wanted = 1 + ((holder === container && counts!.get(id)) || 0);
    if (wanted === 1 && key !== undefined && entryAt(holder, key).some((at) => idOf(at) === id))
      return true;
    eachChild(holder, (child, at) => {
      if (isObject(child) && idOf(child) === id && wanted-- > 0) edge.key = at;
    });
    return wanted <= 0;
  }
}

function entryAt(holder: object, key: unknown): unknown[] {
  const kind = kindOf(holder);
  if (kind !== "Map" && kind !== "Set") return [fieldOf(holder, key as PropertyKey)];
  const entries = holder as Partial<Map<unknown, unknown>>;
  return entries.has!(key) ? [key, entries.get?.(key)] : [];
}
