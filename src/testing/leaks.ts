import type { Site } from "../errors/site.js";
import type { Cell } from "../core/cell.js";
import { hasDestructor } from "../core/destructor.js";
import { deathOf } from "../core/handle.js";
import { ownersIn } from "../core/objects/walk.js";
import { RcBox } from "../rc/rc.js";
import { callersOf, placeOf } from "./places.js";
import { isCounted, type Life, type Recording } from "./recording.js";

/**
 * An owner that was never dropped or taken out, a guard that was never released, or a watched object
 * that was never closed or was misused.
 *
 * @group Testing
 */
export interface Leak {
  /** The name of the value. */
  readonly name: string;
  /** What leaked. */
  readonly kind: "owner" | "guard" | "watched";
  /** Set if a watched object was misused: used after its end, or ended under a call. */
  readonly code?: "E0382" | "E0597";
  /** Where it was made, as `file:line:column`. */
  readonly createdAt: string | undefined;
  /** The calls that led to `createdAt`, innermost first, if there are any in the user's code. */
  readonly callers?: readonly string[];
  /** The test in which a watched object was opened or misused, under a runner's set-up. */
  readonly test?: string;
  /** Where it was last moved, if it was. */
  readonly movedAt: string | undefined;
  /** The names of the values that keep each other alive, if this is a cycle of `Rc`s. */
  readonly cycle?: readonly string[];
}

export const purposeOf = ({ kind, loan }: Life) =>
  kind === "guard" ? loan.node.attached?.purpose : undefined;

export function withCallers(site: Site): Pick<Leak, "callers"> {
  const callers = callersOf(site);
  return callers.length ? { callers } : {};
}

type Edges = Map<Cell, Cell[]>;

function reach(starts: Iterable<Cell>, edges: Edges, reached = new Set<Cell>()): Set<Cell> {
  const queue = [...starts];
  for (const cell of queue) {
    if (reached.has(cell)) continue;
    reached.add(cell);
    for (const next of edges.get(cell) ?? []) queue.push(next);
  }
  return reached;
}

/** Those of `cells`, in order, that no earlier one leads to. */
function unreached(cells: Cell[], edges: Edges): Cell[] {
  const reached = new Set<Cell>();
  return cells.filter((cell) => !reached.has(cell) && reach([cell], edges, reached));
}

function heldBy({ value, rules }: Cell): Cell[] {
  // A trial in which this is the last handle: a strong one then yields the value, a weak one nothing.
  const inside = value instanceof RcBox ? rules.leftToDrop!(value, new Map([[value, 1]])) : value;
  return ownersIn(inside).map((owner) => owner._cell);
}

/**
 * The leaks of a recording, each with its life. Of a leaked tree or cycle, only the root is one.
 */
export function findLeaks({ lives, hosts }: Recording, all: boolean): Map<Life, Leak> {
  const live = [...lives.values()];
  // What an older value holds is that value's to drop.
  const hosted = new Set(hosts);
  if (lives.size) for (const cell of hosted) for (const held of heldBy(cell)) hosted.add(held);
  const cells = live.flatMap(({ kind, cell }) =>
    kind === "owner" && !hosted.has(cell) ? cell : [],
  );

  const children: Edges = new Map();
  const parents: Edges = new Map();
  const known = new Set(cells);
  for (const cell of known) {
    children.set(cell, heldBy(cell));
    for (const child of children.get(cell)!) {
      known.add(child);
      if (!parents.get(child)?.push(cell)) parents.set(child, [cell]);
    }
  }
  const needDrop = reach(
    [...known].filter((cell) => (all || hasDestructor(cell)) && !cell.rules.isClosed?.(cell.value)),
    parents,
  );
  // No start of the first pass leads to a later one; the second removes those that a later one leads to.
  const roots = new Set(unreached(unreached(cells, children).reverse(), children));

  const leaks = new Map<Life, Leak>();
  for (const life of live) {
    const { name, kind, cell } = life;
    // The guard that a resource holds is that resource's leak.
    if (
      kind === "guard"
        ? deathOf(life.loan) || purposeOf(life)?.label === "borrowed"
        : !(roots.has(cell) && needDrop.has(cell))
    )
      continue;
    const leak = {
      name,
      kind,
      createdAt: placeOf(life.created),
      movedAt: placeOf(life.moved),
      ...withCallers(life.created),
    };
    // Whatever holds a root is also held by it.
    const ring =
      kind === "owner" &&
      parents.has(cell) &&
      [...reach([cell], parents)].filter((member) => !isCounted(member));
    leaks.set(life, ring ? { ...leak, cycle: ring.map((member) => member.rules.name) } : leak);
  }
  return leaks;
}
