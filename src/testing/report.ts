import type { EventKind } from "../core/observer.js";
import { findLeaks, purposeOf, type Leak } from "./leaks.js";
import { HISTORY, isCounted, placeOf, type Entry, type Life, type Recording } from "./recording.js";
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
  /**
   * Draws each value's life and its guards as columns, beside the events and their source lines. Of
   * more than 1,000 events it draws the last, and says so.
   */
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
/** How many events a timeline draws. */
const MOST_ROWS = 1000;

const leftOut = (count: number) => (count > 0 ? `(${count} earlier events are left out)\n` : "");

function describe(life: Life, leak: Leak, count: number): string {
  const { name, kind, createdAt, movedAt, cycle } = leak;
  const purpose = purposeOf(life);
  const what = cycle
    ? `a cycle of Rcs keeps itself alive (${cycle.slice(0, 8).join(", ")}${cycle.length > 8 ? ", …" : ""}): make one link a Weak`
    : kind === "guard"
      ? `a guard of \`${name}\` was never released${purpose ? `: ${purpose.what}` : ""}`
      : `\`${name}\` was never dropped`;
  const lines = [`- ${what}${count > 1 ? ` (${count} leaks from this line)` : ""}`];
  if (createdAt) lines.push(`made here: ${createdAt}`);
  if (movedAt) lines.push(`last moved here: ${movedAt}`);
  return lines.join("\n    ");
}

function leakError({ lives }: Recording, leaks: Map<Life, Leak>): LeakError {
  const groups = new Map<string, Life[]>();
  for (const [life, { kind, name, createdAt }] of leaks) {
    const line = `${kind} ${createdAt?.replace(/:\d+$/, "") ?? name}`;
    if (!groups.get(line)?.push(life)) groups.set(line, [life]);
  }
  const shown = [...groups.values()].slice(0, MOST_GROUPS);
  const firsts = shown.map(([first]) => first);
  const keepers = [...new Set(firsts.map((life) => lives.get(life.cell) ?? life))];
  const concerned = keepers.flatMap(({ history }) => history).sort((a, b) => a.index - b.index);
  const rows = concerned.slice(-HISTORY);
  const total = keepers.reduce((sum, { events }) => sum + events, 0);
  const message = [
    `${leaks.size} ${leaks.size > 1 ? "leaks" : "leak"}`,
    ...shown.map((group) => describe(group[0], leaks.get(group[0])!, group.length)),
    ...(groups.size > shown.length
      ? [`- and more, from ${groups.size - shown.length} other lines`]
      : []),
    "",
    leftOut(total - rows.length) + drawTimeline(rows, firsts),
  ];
  return new LeakError(message.join("\n"), [...leaks.values()]);
}

/** Throws if `recording` ends with a leak. */
export function expectNoLeaks(recording: Recording, all: boolean): void {
  const leaks = findLeaks(recording, all);
  if (leaks.size) throw leakError(recording, leaks);
}

/** Every event of a recording. Only the latest keep their stack and their value. */
export class Journal {
  readonly #earlier: OwnershipEvent[] = [];
  #latest: Entry[] = [];
  readonly #places = new Map<string | undefined, string | undefined>();
  readonly #dropOrder: string[] = [];

  readonly add = (entry: Entry): void => {
    if (entry.kind === "drop" && !isCounted(entry.cell)) this.#dropOrder.push(entry.name);
    if (this.#latest.push(entry) < 2 * MOST_ROWS) return;
    for (const old of this.#latest.splice(0, MOST_ROWS)) this.#earlier.push(this.#event(old));
  };

  #event({ kind, name, site }: Entry): OwnershipEvent {
    const place = placeOf(site);
    // One string for each place, as a part of a stack's text would keep all of that alive.
    if (!this.#places.has(place)) this.#places.set(place, place);
    return { kind, name, at: this.#places.get(place) };
  }

  report(recording: Recording, all: boolean): Report {
    const leaks = findLeaks(recording, all);
    const rows = this.#latest.slice(-MOST_ROWS);
    const total = this.#earlier.length + this.#latest.length;
    const list = () => [...this.#earlier, ...this.#latest.map((entry) => this.#event(entry))];
    let events: OwnershipEvent[] | undefined;
    return {
      leaks: [...leaks.values()],
      // Finding a place formats a stack, so that waits until someone looks.
      get events() {
        return (events ??= list());
      },
      dropOrder: this.#dropOrder,
      timeline: () => leftOut(total - rows.length) + drawTimeline(rows, [...leaks.keys()]),
    };
  }
}
