// What a verdict finds.
import { sep } from "node:path";
import process from "node:process";
import { originOf } from "../../errors/callers.js";
import type { Site } from "../../errors/site.js";
import type { Frame } from "../../errors/stack.js";
import { isDom, isNodes } from "../record/authors.js";
import { callersOf, isStarter } from "../record/places.js";
import type { Column, Entry } from "../record/recording.js";

/**
 * An owner that was never dropped or taken out, a guard that was never released, a watched object
 * that was never closed or was misused, or an object that stays in memory.
 *
 * @group Testing
 */
export interface Leak {
  /** The name of the value. */
  readonly name: string;
  /** What leaked. */
  readonly kind: "owner" | "guard" | "watched";
  /** Set if a watched object was misused: used after its end, or ended under a call. */
  readonly code?: "E0382" | "E0597";
  /** The line of your code that made it or led to it, as `file:line:column`. */
  readonly createdAt: string | undefined;
  /** The line that opened a watched object, which may be inside a package. */
  readonly openedAt?: string | undefined;
  /** The calls that led to `createdAt`, innermost first, if there are any in the user's code. */
  readonly callers?: readonly string[];
  /** The test in which a watched object was opened or misused, under a runner's set-up. */
  readonly test?: string;
  /** Where it was last moved, if it was. */
  readonly movedAt: string | undefined;
  /** The names of the values that keep each other alive, if this is a cycle of `Rc`s. */
  readonly cycle?: readonly string[];
  /** The references that hold an object which stays in memory, if the heap could be read. */
  readonly chain?: string;
}

/** A leak, with its headline and the lines under that. It keeps nothing of what has leaked alive. */
export interface Finding {
  readonly name: string;
  /** Those that led to it, innermost first. */
  readonly frames: readonly Frame[];
  readonly leak: Leak;
  readonly what: string;
  readonly details: string[];
  /** Said once, under all the findings. */
  readonly hint?: string;
  /** The place that the report leads with. */
  readonly place: string | undefined;
  /** Of an owner or a guard: its latest events, and how many there were in all. */
  readonly timeline?: {
    readonly column: Column;
    readonly history: Entry[];
    readonly events: number;
  };
  /** It is none if a collection takes it away. */
  readonly mayBeGarbage?: boolean | undefined;
}

export function withCallers(site: Site): Pick<Leak, "callers"> {
  const callers = callersOf(site);
  return callers.length ? { callers } : {};
}

/** The packages between a finding and the user's code or the runner, innermost first. */
export function packagesOn(frames: readonly Frame[]): string[] {
  const starter = frames.findIndex(isStarter);
  const way = frames.slice(0, starter < 0 ? undefined : starter);
  const names = way.filter((frame) => !isNodes(frame) && !isDom(frame)).map(originOf);
  return [...new Set(names.filter(Boolean))];
}

export const shortPath = (path: string): string => path.replace(process.cwd() + sep, "");

/** A line that names `place` and its `callers`, if the place is known. */
export function lineAt(
  label: string,
  place: string | undefined,
  callers: readonly string[] = [],
): string[] {
  const from = callers.map((caller, at) => `, ${at ? "" : "called "}from ${shortPath(caller)}`);
  return place ? [`${label} here: ${place}${from.join("")}`] : [];
}
