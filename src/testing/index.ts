/**
 * Leak checks, timelines and matchers, for any test runner on Node. Importing it turns tracing on.
 *
 * @module ownership-ts/testing
 */

// Through the main entry, so that a bundle has the library in one piece: see `errors/stack.ts`.
import { configure } from "../index.js";
import { hooks } from "../core/observer.js";
import { printing } from "./printing.js";

configure({ trace: true });
hooks.printing = printing;

export type { EventKind } from "../core/observer.js";
export { handleEquality, handleSerializer } from "./equality.js";
export type { Leak } from "./leaks.js";
export { matchers, type OwnershipMatchers } from "./matchers.js";
export { LeakError, type OwnershipEvent, type Report } from "./report.js";
export { dropSpy, type DropSpy } from "./spy.js";
export { assertNoLeaks, startTracking, track, type Tracker, type TrackOptions } from "./track.js";
