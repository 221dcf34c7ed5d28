import { consumes, type Access } from "./flow.js";
import type { Frame, Value } from "./frame.js";
import type { Place } from "./place.js";
import type { Closure } from "./syntax.js";

/** A closure as a value, from its own finished frame: what it captures, and what a call does. */
export function summarize(inner: Frame, fn: Closure): Value {
  const parts = new Map<string, Value>();
  const uses = new Map<string, Access>();
  const ends = new Map<Place, Access>();
  const unknown = new Set<Place>();

  for (const step of inner.flow.steps) {
    const { place } = step;
    if (!place || !inner.isOuter(place)) continue;
    if (step.kind === "assign")
      for (const source of step.sources) source.handedOff ||= !step.derived;
    if (consumes(step) || step.kind === "escape") place.handedOff = true;
    if (step.kind === "assign" || step.kind === "test") unknown.add(place);
    if (step.kind !== "access" || unknown.has(place)) continue;
    if (consumes(step)) ends.set(place, ends.get(place) ?? step);
    else if (!uses.has(`${place.name} ${step.action}`))
      uses.set(`${place.name} ${step.action}`, step);
    if (place.stable && step.action !== "release" && !parts.has(place.name)) {
      parts.set(place.name, { node: step.node, type: place.type, place, view: true });
    }
  }
  // Uses come before ends, as they may be on different branches. What follows an `await` or a
  // `yield` happens at a time that cannot be known, but Rust holds the captures just as long.
  const effects = [...uses.values(), ...(fn.async || fn.generator ? [] : ends.values())];
  return { node: fn, type: inner.types.none, parts, effects };
}
