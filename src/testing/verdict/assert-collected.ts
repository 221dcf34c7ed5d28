import { badArgument, expectFunction } from "../../errors/arguments.js";
import { isObject } from "../../core/objects/properties.js";
import { nameOf } from "../../core/objects/shapes.js";
import { stateOf } from "../../view/state.js";
import { framesOf, placeOf } from "../record/places.js";
import { siteHere } from "../record/stacks.js";
import { lineAt } from "./finding.js";
import { findKept, type Suspect } from "./kept.js";
import { expectNone } from "./message.js";
import { filtered } from "./verdict.js";

/** This stands apart, so that no variable of a function that is still running has the object. */
async function suspectFrom(fn: () => unknown): Promise<Suspect> {
  expectFunction("fn", fn);
  const site = siteHere();
  const result = await fn();
  if (!isObject(result)) badArgument("fn()", "the object that is to be collected", result);
  const object = stateOf(result)?.bare ?? result;
  const [name, createdAt] = [nameOf(object), placeOf(site)];
  const leak = { name, kind: "watched" as const, createdAt, movedAt: undefined };
  const details = lineAt("asserted", createdAt);
  return {
    weak: new WeakRef(object),
    about: { name, frames: framesOf(site), leak, details, place: createdAt },
  };
}

/**
 * Runs `fn`, keeps the object that it returns only weakly, and rejects if that is still in memory after
 * a full collection. The report gives the chain of references that holds it. A view stands for its
 * object. Node needs no flag for this.
 *
 * @throws {@link LeakError}, or in its place what `fn` throws.
 * @throws `TypeError` if `fn` returns a primitive, and `Error` if the runtime cannot collect on demand.
 * @group Testing
 * @example
 * ```ts
 * import { EventEmitter } from "node:events";
 *
 * const bus = new EventEmitter();
 * await assertCollected(() => {
 *   const chart = { draw: () => chart };
 *   bus.on("tick", chart.draw).off("tick", chart.draw);
 *   return chart;
 * });
 * ```
 */
export function assertCollected(fn: () => object | PromiseLike<object>): Promise<void> {
  // An async function would hold `fn`, and with it all that it has captured.
  return suspectFrom(fn)
    .then((suspect) => findKept([suspect]))
    .then((findings) => expectNone(filtered(findings)));
}
