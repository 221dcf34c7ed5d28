import { consumes, explore, needsHandle, type Access, type Step } from "../graph/flow.js";
import type { Frame } from "../graph/frame.js";
import type { Place } from "../graph/place.js";
import type { Value } from "../graph/value.js";
import { callWith, nameOf, type Closure } from "../syntax/estree.js";
import { INSPECTING, ITERATING } from "../syntax/names.js";
import { isPromise } from "../types/kinds.js";

/** A closure as a value, from its own finished frame: what it captures, and what a call does. */
export function summarize(inner: Frame, fn: Closure): Value {
  const parts = new Map<string, Value>();
  const uses = new Map<string, Access>();
  const ends = new Map<Place, Access>();
  const unknown = new Set<Place>();
  const callee = callWith(fn)?.callee;
  const isKept =
    !callee ||
    !(ITERATING.has(nameOf(callee)) || INSPECTING.test(inner.types.syntax(callee).getText()));

  for (const step of inner.flow.steps) {
    if (step.kind === "assign" && !step.derived)
      for (const source of step.sources) source.handedOff ||= inner.isOuter(source);
    const { place } = step;
    if (!place || !inner.isOuter(place)) continue;
    // A disposable has no `move`, and so a closure that may outlast the function takes it along.
    if (consumes(step) || step.kind === "escape" || (place.disposable && isKept))
      place.handedOff = true;
    if (step.kind === "assign" || step.kind === "test") unknown.add(place);
    if (step.kind !== "access" || unknown.has(place)) continue;
    if (consumes(step)) ends.set(place, ends.get(place) ?? step);
    else if (!uses.has(`${place.name} ${step.action}`))
      uses.set(`${place.name} ${step.action}`, step);
    if (place.stable && needsHandle(step) && !parts.has(place.name)) {
      parts.set(place.name, { node: step.node, type: place.type, place, view: true });
    }
  }
  // Uses come before ends, as they may be on different branches. What follows an `await` or a
  // `yield` happens at a time that cannot be known, but Rust holds the captures just as long.
  const effects = [...uses.values(), ...(fn.async || fn.generator ? [] : ends.values())];
  const pending = parts.size ? neededLater(inner) : undefined;
  const late = [...parts.values()].filter(({ place }) => pending?.has(place!));
  return { node: fn, type: inner.types.none, parts, effects, late };
}

/** The places that a function uses after an `await`, or lends to a promise. */
function neededLater({ flow, types }: Frame): Set<Place> {
  const needed = new Set<Place>();
  const seen = new Set<Step>();
  for (const step of flow.steps) {
    if (step.kind !== "pause") continue;
    const visit = (later: Step) => (later.kind === "access" && needed.add(later.place), true);
    explore(step, visit, seen);
  }
  for (const step of [...flow.steps].reverse()) {
    if (step.kind === "assign" && (needed.has(step.place) || isPromise(types, step.place.type)))
      for (const source of step.sources) needed.add(source);
  }
  return needed;
}
