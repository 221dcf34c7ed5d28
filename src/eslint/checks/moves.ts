import { consumes, explore, overwrites, type Access, type Flow, type Step } from "../flow/flow.js";
import type { Place } from "../flow/place.js";

/** A handle is used on a path on which it was moved, dropped or released. */
export interface DeadUse {
  readonly end: Access;
  readonly use: Access;
}

export function findDeadUses(flow: Flow): DeadUse[] {
  const found: DeadUse[] = [];
  // Shared by all the ends of one place, so that no step is visited twice for it.
  const seen = new Map<Place, Set<Step>>();
  for (const end of flow.steps) {
    if (!consumes(end) || end.place.extent || end.place.isVolatileIn(flow.node)) continue;
    const { place } = end;
    const live = flow.liveAfter(place);
    if (!live.has(end)) continue;
    if (!seen.has(place)) seen.set(place, new Set());
    explore(
      end,
      (use) => {
        if (use.place === place && use.kind === "test") return false;
        if (use.place !== place || use.kind !== "access" || use.action === "release") {
          return live.has(use) && !overwrites(use, place);
        }
        found.push({ end, use });
        return false;
      },
      seen.get(place),
    );
  }
  return found;
}
