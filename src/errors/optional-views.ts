// The messages of `views: "debug"`.
import { report } from "./messages.js";
import type { Site } from "./site.js";
import { atCaller } from "./stack.js";

export const needsViews = (name: string, what: string) =>
  atCaller(new TypeError(`\`${name}\` cannot ${what} with views: "debug"`));

export const foundOnlyByView = (name: string) =>
  atCaller(
    new TypeError(
      `\`${name}\` cannot find its element by another handle's view with views: "debug": pass unchecked(view)`,
    ),
  );

export const wouldAlias = (name: string, borrowed: Site) =>
  report(
    "E0507",
    `cannot move \`${name}\` through a borrow`,
    'with views: "debug", clone it first: iter().cloned(), or structuredClone(unchecked(view))',
    { borrowed },
  );
