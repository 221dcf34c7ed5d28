import type { EventKind } from "../../core/observer.js";

import { placeOf } from "../record/places.js";
import type { Entry, EventLog } from "../record/recording.js";
import type { Finding, Leak } from "./finding.js";
import { drawTimeline, leftOut } from "./timeline.js";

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

/** How many events a timeline draws. */
const MOST_ROWS = 1000;

/** Every event of a recording. Only the latest keep their stack. */
export class Journal implements EventLog {
  readonly #earlier: OwnershipEvent[] = [];
  readonly #latest: Entry[] = [];
  readonly #places = new Map<string | undefined, string | undefined>();
  readonly #dropOrder: string[] = [];

  add(entry: Entry): void {
    if (entry.kind === "drop" && !entry.isCounted) this.#dropOrder.push(entry.name);
    if (this.#latest.push(entry) < 2 * MOST_ROWS) return;
    for (const old of this.#latest.splice(0, MOST_ROWS)) this.#earlier.push(this.#event(old));
  }

  #event({ kind, name, site }: Entry): OwnershipEvent {
    const place = placeOf(site);
    // One string for each place, as a part of a stack's text would keep all of that alive.
    if (!this.#places.has(place)) this.#places.set(place, place);
    return { kind, name, at: this.#places.get(place) };
  }

  report(findings: Finding[]): Report {
    const leaked = findings.flatMap(({ timeline }) => timeline?.column ?? []);
    const rows = this.#latest.slice(-MOST_ROWS);
    const total = this.#earlier.length + this.#latest.length;
    const list = () => [...this.#earlier, ...this.#latest.map((entry) => this.#event(entry))];
    let events: OwnershipEvent[] | undefined;
    return {
      leaks: findings.map(({ leak }) => leak),
      // Finding a place formats a stack, so that waits until someone looks.
      get events() {
        return (events ??= list());
      },
      dropOrder: this.#dropOrder,
      timeline: () => leftOut(total - rows.length) + drawTimeline(rows, leaked),
    };
  }
}
