// Wording the findings of a verdict.
import { HISTORY } from "../record/recording.js";
import type { Finding, Leak } from "./finding.js";
import { ruleFor } from "./ignore.js";
import { drawTimeline, leftOut } from "./timeline.js";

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

/** Findings from one line that was reached by the same callers, with the largest group first. */
function grouped(findings: Finding[]): Finding[][] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const { leak, details } = finding;
    const lines = [details[0] ?? leak.name, leak.createdAt].join().replace(/:\d+(,|$)/g, "$1");
    // One line may open several kinds of Node's resources.
    const key = [leak.kind, leak.code, leak.openedAt && leak.name, lines].join();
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

/** The last events of the owners and guards among `findings`. */
function timelineOf(findings: Finding[]): string[] {
  const leaked = findings.flatMap(({ timeline }) => timeline ?? []);
  if (!leaked.length) return [];
  // A guard has the history of its owner.
  const counts = new Map(leaked.map(({ history, events }) => [history, events]));
  const rows = [...counts.keys()]
    .flat()
    .sort((a, b) => a.index - b.index)
    .slice(-HISTORY);
  const total = [...counts.values()].reduce((sum, events) => sum + events, 0);
  return [
    leftOut(total - rows.length) +
      drawTimeline(
        rows,
        leaked.map(({ column }) => column),
      ),
  ];
}

const counted = (count: number, noun: string) =>
  count ? [`${count} ${noun}${count > 1 ? "s" : ""}`] : [];

/** The error for `findings`, if there are any. */
export function errorFor(findings: Finding[]): LeakError | undefined {
  if (!findings.length) return undefined;
  const groups = grouped(findings);
  const shown = groups.slice(0, MOST_GROUPS);
  const firsts = shown.map(([first]) => first);
  const misuses = findings.filter(({ leak }) => leak.code).length;
  const more = groups.length - shown.length;
  const lines = [
    [...counted(findings.length - misuses, "leak"), ...counted(misuses, "misuse")].join(" and "),
    ...shown.map(describeGroup),
    ...(more ? [`- and more, from ${more} other lines`] : []),
    ...timelineOf(firsts),
    ...new Set(findings.flatMap(({ hint }) => hint ?? [])),
    ...new Set(groups.flat().map((finding) => `if it is known: ${ruleFor(finding)}`)),
  ];
  const leaks = findings.map(({ leak }) => leak);
  return new LeakError(lines.join("\n"), leaks, firsts[0].place);
}

export function expectNone(findings: Finding[]): void {
  const error = errorFor(findings);
  if (error) throw error;
}
