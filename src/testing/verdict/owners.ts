// What a check has to say of owners and guards.
import type { Cell } from "../../core/cell.js";
import { hasDestructor } from "../../core/destructor.js";
import { deathOf } from "../../core/handle.js";
import { ownersIn } from "../../core/objects/walk.js";
import { RcBox } from "../../rc/rc.js";
import { framesOf, placeOf } from "../record/places.js";
import { isCounted, type Life, type Recording } from "../record/recording.js";
import { lineAt, withCallers, type Finding } from "./finding.js";

const purposeOf = ({ column, loan }: Life) =>
  column.kind === "guard" ? loan.node.attached?.purpose : undefined;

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

/** Which of the recorded owners hold which, and which need a drop. */
function survey({ lives, hosts, countsAll }: Recording) {
  // What an older value holds is that value's to drop.
  const hosted = new Set(hosts);
  if (lives.size) for (const cell of hosted) for (const held of heldBy(cell)) hosted.add(held);
  const cells = [...lives.values()].flatMap(({ column, cell }) =>
    column.kind === "owner" && !hosted.has(cell) ? cell : [],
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
    [...known].filter(
      (cell) => (countsAll || hasDestructor(cell)) && !cell.rules.isClosed?.(cell.value),
    ),
    parents,
  );
  return { cells, children, parents, needDrop };
}

/** The owners and guards that have leaked. Of a leaked tree or cycle, only the root is one. */
export function findOwners(recording: Recording): Finding[] {
  const { cells, children, parents, needDrop } = survey(recording);
  // No start of the first pass leads to a later one; the second removes those that a later one leads to.
  const roots = new Set(unreached(unreached(cells, children).reverse(), children));
  return [...recording.lives.values()].flatMap((life) => {
    const { column, cell, loan } = life;
    // The guard that a resource holds is that resource's leak.
    if (column.kind === "guard")
      return deathOf(loan) || purposeOf(life)?.label === "borrowed"
        ? []
        : describe(life, recording);
    if (!roots.has(cell) || !needDrop.has(cell)) return [];
    // Whatever holds a root is also held by it.
    const ring = parents.has(cell) ? [...reach([cell], parents)] : undefined;
    const cycle = ring?.filter((member) => !isCounted(member)).map(({ rules }) => rules.name);
    return describe(life, recording, cycle);
  });
}

function describe(life: Life, { lives }: Recording, cycle?: string[]): Finding {
  const { column, created } = life;
  const { name, kind } = column;
  const [createdAt, movedAt] = [placeOf(created), placeOf(life.moved)];
  const leak = { name, kind, createdAt, movedAt, ...withCallers(created), ...(cycle && { cycle }) };
  const purpose = purposeOf(life);
  const what = cycle
    ? `a cycle of Rcs keeps itself alive (${cycle.slice(0, 8).join(", ")}${cycle.length > 8 ? ", …" : ""}): make one link a Weak`
    : kind === "guard"
      ? `a guard of \`${name}\` was never released${purpose ? `: ${purpose.what}` : ""}`
      : `\`${name}\` was never dropped`;
  const details = [...lineAt("made", createdAt, leak.callers), ...lineAt("last moved", movedAt)];
  const { history, events } = lives.get(life.cell) ?? life;
  const timeline = { column, history, events };
  return { name, frames: framesOf(created), leak, what, details, place: createdAt, timeline };
}

/** Lets go of all in `recording` that cannot leak as it is now, and so must not be kept alive. */
export function letGoOfOwners(recording: Recording): void {
  const { lives, hosts } = recording;
  const { cells, needDrop } = survey(recording);
  for (const cell of cells) if (!needDrop.has(cell)) lives.delete(cell);
  for (const host of hosts) if (!heldBy(host).length) hosts.delete(host);
}
