import type { Cell, Containers, Holder } from "../../core/cell.js";
import { isOwner } from "../../core/handle.js";
import { Paths } from "./paths.js";

/** The values that one owner has been stored in. It drops with the last that holds it. */
class KnownContainers extends Set<Cell> implements Containers {
  stillHold(owner: Holder, dying: Set<unknown>): boolean {
    return [...this].some(
      (cell) =>
        cell.value && !dying.has(cell) && Paths.of(cell).suppose([cell.value]).reaches(owner),
    );
  }
}

/** Notes that each of `owners` is about to stand in more than one place, which are in `cells`. */
export function alias(owners: unknown[], ...cells: Cell[]): void {
  for (const owner of owners) {
    if (!isOwner(owner) || owner._loan.ending) continue;
    const known = (owner._cell.containers ??= new KnownContainers()) as KnownContainers;
    for (const cell of known) if (!cell.value) known.delete(cell);
    for (const cell of cells) known.add(cell.whole);
  }
}
