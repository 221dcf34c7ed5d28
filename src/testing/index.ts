/**
 * Leak checks, timelines and matchers, for any test runner on Node. Importing it turns tracing and
 * `debug` on.
 *
 * @module ownership-ts/testing
 */

// Through the main entry, so that a bundle has the library in one piece: see `errors/stack.ts`.
import { configure } from "../index.js";
import { settings } from "../errors/site.js";
import { hooks } from "../core/observer.js";
import { printing } from "./expect/printing.js";
import { siteHere } from "./record/stacks.js";

configure({ trace: true, debug: true });
hooks.printing = printing;
settings.capture = () => siteHere(24);

export type { EventKind } from "../core/observer.js";
export { handleEquality, handleSerializer } from "./expect/equality.js";
export { matchers, type OwnershipMatchers } from "./expect/matchers.js";
export { dropSpy, type DropSpy } from "./expect/spy.js";
export { assertNoGrowth, type GrowthOptions } from "./growth/assert-no-growth.js";
export { watchBuiltins, type BuiltinKind, type BuiltinOptions } from "./node/builtins.js";
export { assertCollected } from "./verdict/assert-collected.js";
export type { Leak } from "./verdict/finding.js";
export { ignoreLeaks, type IgnoreRule } from "./verdict/ignore.js";
export { LeakError } from "./verdict/message.js";
export type { OwnershipEvent, Report } from "./verdict/report.js";
export {
  assertNoLeaks,
  startTracking,
  track,
  type Tracker,
  type TrackOptions,
} from "./verdict/track.js";
export { watch, type Given, type WatchOptions } from "./watch/watch.js";
