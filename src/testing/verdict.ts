import { findLeaks, purposeOf, type Leak } from "./leaks.js";
import { HISTORY, type Life, type Recording } from "./recording.js";
import { drawTimeline, leftOut } from "./timeline.js";
import { findWatched, lineAt, type Finding } from "./watch/findings.js";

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
  constructor(message: string, leaks: readonly Leak[], place = leaks[0]?.createdAt) {
    super(message);
    // Not enumerable, or test runners would print it all again under the message.
    Object.defineProperty(this, "leaks", { value: leaks });
    // Runners show the source at the first frame, so that is where the first leak was made.
    if (place) this.stack = `${this.name}: ${message}\n    at ${place}`;
  }
}

const MOST_GROUPS = 10;
const MOST_TESTS = 3;

function describeOwned(life: Life, leak: Leak): Finding {
  const { name, kind, createdAt, movedAt, callers, cycle } = leak;
  const purpose = purposeOf(life);
  const what = cycle
    ? `a cycle of Rcs keeps itself alive (${cycle.slice(0, 8).join(", ")}${cycle.length > 8 ? ", …" : ""}): make one link a Weak`
    : kind === "guard"
      ? `a guard of \`${name}\` was never released${purpose ? `: ${purpose.what}` : ""}`
      : `\`${name}\` was never dropped`;
  const details = [...lineAt("made", createdAt, callers), ...lineAt("last moved", movedAt)];
  return { leak, what, details, place: createdAt };
}

/** Findings from one line that was reached by the same callers, with the largest group first. */
function grouped(findings: Finding[]): Finding[][] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const { leak, details } = finding;
    const lines = details[0]?.replace(/:\d+(,|$)/g, "$1") ?? leak.name;
    const key = [leak.kind, leak.code, lines].join();
    if (!groups.get(key)?.push(finding)) groups.set(key, [finding]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

function describeGroup(group: Finding[]): string {
  const [{ what, details, leak }] = group;
  const count =
    group.length > 1 ? ` (${group.length} ${leak.code ? "times" : "leaks"} from this line)` : "";
  const tests = [...new Set(group.flatMap(({ leak }) => leak.test ?? []))];
  const lines = tests.slice(0, MOST_TESTS).map((test) => `in the test: ${test}`);
  if (tests.length > MOST_TESTS) lines.push(`and in ${tests.length - MOST_TESTS} other tests`);
  return [`- ${what}${count}`, ...details, ...lines].join("\n    ");
}

/** The last events of the `leaked` owners and guards. */
function timelineOf({ lives }: Recording, leaked: Life[]): string {
  const keepers = [...new Set(leaked.map((life) => lives.get(life.cell) ?? life))];
  const concerned = keepers.flatMap(({ history }) => history).sort((a, b) => a.index - b.index);
  const rows = concerned.slice(-HISTORY);
  const total = keepers.reduce((sum, { events }) => sum + events, 0);
  return leftOut(total - rows.length) + drawTimeline(rows, leaked);
}

const counted = (count: number, noun: string) =>
  count ? [`${count} ${noun}${count > 1 ? "s" : ""}`] : [];

/** The error for what `recording` ends with, if anything is wrong. */
export function verdictOf(recording: Recording, options: { all: boolean }): LeakError | undefined {
  const owned = new Map(
    [...findLeaks(recording, options.all)].map(([life, leak]) => [describeOwned(life, leak), life]),
  );
  const findings = [...owned.keys(), ...findWatched(recording)];
  if (!findings.length) return undefined;
  const groups = grouped(findings);
  const shown = groups.slice(0, MOST_GROUPS);
  const misuses = findings.filter(({ leak }) => leak.code).length;
  const lines = [
    [...counted(findings.length - misuses, "leak"), ...counted(misuses, "misuse")].join(" and "),
    ...shown.map(describeGroup),
  ];
  if (groups.length > shown.length)
    lines.push(`- and more, from ${groups.length - shown.length} other lines`);
  const leaked = shown.flatMap(([first]) => owned.get(first) ?? []);
  if (leaked.length) lines.push("", timelineOf(recording, leaked));
  return new LeakError(
    lines.join("\n"),
    findings.map(({ leak }) => leak),
    shown[0][0].place,
  );
}

/** Throws if `recording` ends with a leak. */
export function expectNoLeaks(recording: Recording, all: boolean): void {
  const error = verdictOf(recording, { all });
  if (error) throw error;
}
