import { consumes, type Fault, type Flow, type Step } from "../graph/flow.js";
import { callWith, contains, nameOf } from "../syntax/estree.js";
import type { Types } from "../types/types.js";

/** The methods of a container that hand none of its values to the caller. */
const BLIND = /^(has|set|add|push|unshift|delete|clear|pop|shift|splice)$/;

/**
 * Whether taking an owner out of a container loses it. That is so only where the function has no
 * other way to reach an owner, and is no callback that the owner's own end may have set off.
 */
export function losesOwner(removal: Fault, flow: Flow, flows: readonly Flow[], types: Types) {
  if (callWith(flow.node) || flow.node.parent?.type === "Property") return false;

  function reaches(step: Step): boolean {
    const { place, node } = step;
    if (!place) return false;
    if (step.kind === "forget") {
      // The container or `this` goes to other code.
      if (place.name !== removal.place?.name) return place.name === "this";
      return node.parent?.type !== "MemberExpression" || !BLIND.test(nameOf(node.parent));
    }
    if (types.handle(place.type)?.role !== "owner") return false;
    const isStored = !!callWith(node) && BLIND.test(nameOf(callWith(node)!.callee));
    return consumes(step)
      ? step.action !== "move" || !isStored
      : !!place.scope || (step.kind === "escape" && !isStored);
  }
  return !flows.some((inner) => contains(flow.node, inner.node) && inner.steps.some(reaches));
}
