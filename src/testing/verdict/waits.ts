// What a test that has timed out was waiting for.
import type { Site } from "../../errors/site.js";
import type { Loan } from "../../core/loan.js";
import type { Queue } from "../../sync/queue.js";
import { contended } from "../record/check.js";
import { nearestPlaceOf } from "../record/places.js";
import type { Recording } from "../record/recording.js";
import type { WatchList } from "../record/watched.js";

const place = (site: Site) => (site && nearestPlaceOf(site)) ?? "an unknown place";

function describeLock([root, name]: [Loan, string]): string[] {
  const waiters = (root.attached?.queue as Queue | undefined)?.waiters() ?? [];
  if (!waiters.length) return [];
  const holders = root.heldGuards().filter(({ parent }) => parent === root);
  return [
    `- the lock \`${name}\``,
    ...holders.map(({ attached }) => `    is held from: ${place(attached?.site)}`),
    ...waiters.map(
      ({ site, mode }) =>
        `    has a ${mode === "shared" ? "reader" : "task"} waiting at: ${place(site)}`,
    ),
  ];
}

const inFlightAt = (name: string, what: string, site: Site) => [
  `- on \`${name}\`, ${what}`,
  `    called here: ${place(site)}`,
];

/** The calls in flight and the locks that are waited for, or `undefined` if there are none. */
export function describeWaits(test: Recording, file: WatchList): string | undefined {
  const lines = [...contended].flatMap(describeLock);
  for (const {
    column: { kind, name },
    loan,
    created,
  } of test.lives.values()) {
    const { attached, parent } = loan.node;
    if (kind === "guard" && attached?.call && !parent?.attached?.queue)
      lines.push(
        ...inFlightAt(name, attached.purpose?.what ?? "a callback holds a guard", created),
      );
  }
  for (const { name, calls = [] } of file.lives()) {
    for (const { method, site, promise } of calls)
      if (promise.state() === "pending")
        lines.push(...inFlightAt(name, `\`${method}()\` is in flight`, site));
  }
  return lines.length
    ? ["When the test timed out, it may have been waiting for:", ...lines].join("\n")
    : undefined;
}
