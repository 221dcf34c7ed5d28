/**
 * Leak checks, timelines and matchers, for any test runner on Node. Importing it turns tracing and
 * `debug` on.
 *
 * @module ownership-ts/testing
 */

// Through the main entry, so that a bundle has the library in one piece: see `errors/stack.ts`.
import { configure } from "../index.js";
import { hooks } from "../core/observer.js";
import { printing } from "./printing.js";
import { FileCheck } from "./run.js";
import { track } from "./track.js";

configure({ trace: true, debug: true });
hooks.printing = printing;
// For the Vitest set-up, which can reach this copy of the library only through its public names.
Object.defineProperty(track, Symbol.for("ownership-ts.FileCheck"), { value: FileCheck });

export type { EventKind } from "../core/observer.js";
export { handleEquality, handleSerializer } from "./equality.js";
export type { Leak } from "./leaks.js";
export { matchers, type OwnershipMatchers } from "./matchers.js";
export type { OwnershipEvent, Report } from "./report.js";
export { dropSpy, type DropSpy } from "./spy.js";
export { assertNoLeaks, startTracking, track, type Tracker, type TrackOptions } from "./track.js";
export { LeakError } from "./verdict.js";
export { watchBuiltins } from "./watch/builtins.js";
export { watch, type Given, type WatchOptions } from "./watch/watch.js";
