// The messages of `views: "debug"`.
import { report } from "./messages.js";
import type { Site } from "./site.js";
import { atCaller } from "./stack.js";

export const needsViews = (name: string, what: string, help = "") =>
  atCaller(new TypeError(`\`${name}\` cannot ${what} with views: "debug"${help}`));

/** `type` is the class of the owner that is called `held`. */
export const cannotHold = (name: string, type: string, held: string) =>
  needsViews(
    name,
    `hold ${type === held ? `this ${type}` : `the ${type} named \`${held}\``}`,
    ": only a RustString, or an owner with that option that is no Rc",
  );

export const foundOnlyByView = (name: string) =>
  needsViews(name, "find its element by another handle's view", ": pass unchecked(view)");

export const wouldAlias = (name: string, borrowed: Site) =>
  report(
    "E0507",
    `cannot move \`${name}\` through a borrow`,
    'with views: "debug", clone it first: iter().cloned(), or structuredClone(unchecked(view))',
    { borrowed },
  );
