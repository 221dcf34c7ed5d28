// The object that stands as a view's proxy target.
import { show } from "../core/handle.js";
import type { Kind } from "../core/objects/shapes.js";
import { INSPECT } from "../core/symbols.js";
import { stateOf } from "./state.js";

export function inspectView(this: object, ...rest: [number, object]): string {
  const state = stateOf(this);
  return state ? show("View", state.loan, () => state.bare, ...rest) : "View";
}

const OF = Symbol("of");

// A proxy must report the very values of a frozen target, and the console prints a target without
// asking the traps. So a view's target has none of the object's properties, but can print them:
// through its inspector, or under `OF` for `node:assert`, which uses none.
const ObjectTarget = class View {
  declare [OF]: object;
  constructor(bare: object) {
    this[OF] = bare;
  }
};
const ArrayTarget = class View extends Array {
  declare [OF]: object;
};
for (const { prototype } of [ObjectTarget, ArrayTarget])
  Object.assign(prototype, { [INSPECT]: inspectView });

export function targetFor(bare: object, kind: Kind): object {
  if (kind === "Array") {
    const target = new ArrayTarget();
    target[OF] = bare;
    return target;
  }
  if (typeof bare !== "function") return new ObjectTarget(bare);
  return Object.assign(function () {}.bind(null), { [INSPECT]: inspectView });
}
