import type { EventKind } from "../borrow/observer.js";
import { findLeaks, type Leak } from "./leaks.js";
import { isCounted, placeOf, type Life, type Recording } from "./recording.js";
import { drawTimeline } from "./timeline.js";

/**
 * One step in the life of a value.
 *
 * @group Testing
 */
export interface OwnershipEvent {
  /** What happened. */
  readonly kind: EventKind;
  /** The name of the value. */
  readonly name: string;
  /** Where, as `file:line:column`. */
  readonly at: string | undefined;
}

/**
 * What happened to the owners and guards under a tracker.
 *
 * @group Testing
 */
export interface Report {
  /** What was still alive at the end. Of a leaked tree or cycle, only the root is listed. */
  readonly leaks: readonly Leak[];
  /** Every event, in order. */
  readonly events: readonly OwnershipEvent[];
  /** The names of the values that dropped, in order. */
  readonly dropOrder: readonly string[];
  /** Draws each value's life and its guards as columns, beside the events and their source lines. */
  timeline(): string;
}

/**
 * Something that needed a drop or a release got none. The message gives each place and its
 * timeline.
 *
 * @rust `std::mem::forget`, which Rust allows
 * @group Testing
 */
export class LeakError extends Error {
  /** @hidden */
  override name = "LeakError";
  /** Each leak, also those that the message counts together. */
  declare readonly leaks: readonly Leak[];

  /** @hidden */
  constructor(message: string, leaks: readonly Leak[]) {
    super(message);
    // Not enumerable, or test runners would print it all again under the message.
    Object.defineProperty(this, "leaks", { value: leaks });
    // Runners show the source at the first frame, so that is where the first leak was made.
    if (leaks[0]?.createdAt) this.stack = `${this.name}: ${message}\n    at ${leaks[0].createdAt}`;
  }
}

const MOST_GROUPS = 10;
const MOST_ROWS = 40;

function describe({ name, kind, createdAt, movedAt, cycle }: Leak, count: number): string {
  const what = cycle
    ? `a cycle of Rcs keeps itself alive (${cycle.slice(0, 8).join(", ")}${cycle.length > 8 ? ", …" : ""}): make one link a Weak`
    : kind === "guard"
      ? `a guard of \`${name}\` was never released`
      : `\`${name}\` was never dropped`;
  const lines = [`- ${what}${count > 1 ? ` (${count} leaks from this line)` : ""}`];
  if (createdAt) lines.push(`made here: ${createdAt}`);
  if (movedAt) lines.push(`last moved here: ${movedAt}`);
  return lines.join("\n    ");
}

function leakError({ entries }: Recording, leaks: Map<Life, Leak>): LeakError {
  const groups = new Map<string, Life[]>();
  for (const [life, { kind, name, createdAt }] of leaks) {
    const line = `${kind} ${createdAt?.replace(/:\d+$/, "") ?? name}`;
    if (!groups.get(line)?.push(life)) groups.set(line, [life]);
  }
  const shown = [...groups.values()].slice(0, MOST_GROUPS);
  const firsts = shown.map(([first]) => first);
  const cells = new Set(firsts.map((life) => life.cell));
  const concerned = entries.filter((entry) => cells.has(entry.cell));
  const message = [
    `${leaks.size} ${leaks.size > 1 ? "leaks" : "leak"}`,
    ...shown.map((group) => describe(leaks.get(group[0])!, group.length)),
    ...(groups.size > shown.length
      ? [`- and more, from ${groups.size - shown.length} other lines`]
      : []),
    "",
    ...(concerned.length > MOST_ROWS ? [`(${concerned.length - MOST_ROWS} earlier events)`] : []),
    drawTimeline(concerned.slice(-MOST_ROWS), firsts),
  ];
  return new LeakError(message.join("\n"), [...leaks.values()]);
}

/** Throws if `recording` ends with a leak. */
export function expectNoLeaks(recording: Recording, all: boolean): void {
  const leaks = findLeaks(recording, all);
  if (leaks.size) throw leakError(recording, leaks);
}

export function reportOf(recording: Recording, all: boolean): Report {
  const { entries } = recording;
  const leaks = findLeaks(recording, all);
  let events: OwnershipEvent[] | undefined;
  return {
    leaks: [...leaks.values()],
    // Finding a place formats a stack, so that waits until someone looks.
    get events() {
      return (events ??= entries.map(({ kind, name, site }) => ({
        kind,
        name,
        at: placeOf(site),
      })));
    },
    dropOrder: entries
      .filter(({ kind, cell }) => kind === "drop" && !isCounted(cell))
      .map(({ name }) => name),
    timeline: () => drawTimeline(entries, [...leaks.keys()]),
  };
}
