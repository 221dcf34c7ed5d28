// The verdict of a check: gather, wait, filter.
import type { Check } from "../record/check.js";
import { pause } from "../record/pause.js";
import { isWatching } from "../watch/active.js";
import { collectGarbage } from "./collect.js";
import type { Finding } from "./finding.js";
import { isIgnored, isWarning } from "./ignore.js";
import { closedIn, findKept } from "./kept.js";
import { errorFor } from "./message.js";
import { findOwners } from "./owners.js";
import { findMisuses, findOpen } from "./watched.js";

/** How long an async verdict waits for what is still closing. */
const GRACE_MS = 100;

/** The findings that fail a check. Those that only warn are printed. */
export function filtered(findings: Finding[]): Finding[] {
  const reported = findings.filter((finding) => !isIgnored(finding));
  const warning = errorFor(reported.filter(isWarning));
  if (warning) process.stderr.write(`ownership-ts warns of ${warning.message}\n`);
  return reported.filter((finding) => !isWarning(finding));
}

/** Owners are judged as the code under test ends, with no wait. The check then lets go of them. */
function judgeOwners(check: Check): Finding[] {
  const { owners } = check;
  check.owners = undefined;
  return owners ? findOwners(owners) : [];
}

/** Ends `check` at once. It cannot collect garbage, and so leaves out what may be that. */
export function verdictNow(check: Check): Finding[] {
  const { watched } = check;
  const owned = judgeOwners(check);
  check.stop();
  try {
    const open = findOpen(watched, { hasWaited: false }).filter((each) => !each.mayBeGarbage);
    return filtered([...owned, ...findMisuses(watched), ...open]);
  } finally {
    check.end();
  }
}

/** Ends `check` once what is closing has closed. Till then it listens, as a poll sets its next timer. */
export async function verdictLater(check: Check): Promise<Finding[]> {
  const owned = judgeOwners(check);
  const gather = () =>
    findOpen(check.watched, { hasWaited: true }).filter((finding) => !isIgnored(finding));
  try {
    // A file stream, or a server with a host, opens only in the next tick.
    if (isWatching()) await pause(0);
    const open = await waitedFor(gather);
    check.stop();
    const kept = await findKept(closedIn(check.watched));
    return filtered([...owned, ...findMisuses(check.watched), ...open, ...kept]);
  } finally {
    check.end();
  }
}

/** What `gather` finds once that is nothing, or the time is up. */
async function waitedFor(gather: () => Finding[]): Promise<Finding[]> {
  let found = gather();
  if (!found.length) return found;
  const time = { isUp: false };
  void pause(GRACE_MS, { ref: false }).then(() => (time.isUp = true));
  for (let turn = 0; found.length; turn++) {
    const isLast = time.isUp;
    // Work that is still in flight can hold a target that is garbage a moment later.
    if ((!turn || isLast) && found.some(({ mayBeGarbage }) => mayBeGarbage)) await collectGarbage();
    else await pause(isLast ? 0 : Math.min(turn, 5));
    found = gather();
    if (isLast) break;
  }
  return found;
}
