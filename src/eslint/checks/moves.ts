import type { Conditions } from "./conditions.js";
import {
  consumes,
  explore,
  needsHandle,
  overwrites,
  type Access,
  type Flow,
  type Step,
} from "../graph/flow.js";
import type { Place } from "../graph/place.js";
import { contains, fullExpression } from "../syntax/estree.js";

/** A handle is used on a path on which it was moved, dropped or released. */
export interface DeadUse {
  readonly end: Access;
  readonly use: Access;
}

export function findDeadUses(flow: Flow, conditions: Conditions): DeadUse[] {
  const found: DeadUse[] = [];
  // Shared by all the ends of one place, so that no step is visited twice for it.
  const seen = new Map<Place, Set<Step>>();
  for (const end of flow.steps) {
    if (!consumes(end) || end.place.extent || end.place.isVolatileIn(flow.node)) continue;
    const { place } = end;
    const live = flow.liveAfter(place);
    if (!live.has(end)) continue;
    if (!seen.has(place)) seen.set(place, new Set());

    // `catch { r.drop() }` is written for what fails before `new Session(r.move())`, not in it.
    const statement = fullExpression(end.node);
    const handOvers: Step[] = [];
    const visitor = (handedOver: boolean) => (use: Step) => {
      if (use.kind === "throw" && use.caught && !handedOver && contains(statement, use.node)) {
        if (!end.byCall && !place.closers) handOvers.push(use);
        return false;
      }
      if (use.kind === "access" && use.action === "peek" && end.action !== "move") return true;
      if (use.place === place && use.kind === "test") return false;
      if (use.place !== place || !needsHandle(use)) return live.has(use) && !overwrites(use, place);
      if (conditions.excludes(end.node, use.node)) return true;
      if (!handedOver || !consumes(use)) found.push({ end, use });
      return false;
    };
    explore(end, visitor(false), seen.get(place));
    for (const step of handOvers) explore(step, visitor(true));
  }
  return found;
}
