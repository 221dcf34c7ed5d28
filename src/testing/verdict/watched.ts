// What a check has to say of watched objects.
import { isUsers, type Frame } from "../../errors/stack.js";
import { isObject } from "../../core/objects/properties.js";
import { isAdder } from "../node/exemptions.js";
import {
  callersOf,
  framesOf,
  isNodes,
  isRunner,
  nearestPlaceOf,
  pathOf,
  placeOf,
} from "../record/places.js";
import type { Misuse, Opening, Watched, WatchList } from "../record/watched.js";
import { lineAt, withCallers, type Finding, type Leak } from "./finding.js";

/** The frames of an opening, and those of its causes as far back as the user's code or the runner. */
function trace({ site, causes }: Opening): { frames: Frame[]; last: Error } {
  const frames: Frame[] = [];
  for (const last of [site, ...causes]) {
    frames.push(...framesOf(last));
    if (frames.some((frame) => isUsers(frame) || isRunner(frame))) return { frames, last };
  }
  return { frames, last: site };
}

/** All that a finding says of where something was opened. */
export function describeOpening(name: string, opening: Opening): Omit<Finding, "what"> {
  const { frames, last } = trace(opening);
  const isAsker = (frame: Frame) => !isNodes(frame) && !(name === "listeners" && isAdder(frame));
  const asker = frames.find(isAsker);
  const openedAt = asker && pathOf(asker);
  const createdAt = placeOf(last) ?? openedAt;
  const leak: Leak = {
    name,
    kind: "watched",
    createdAt,
    openedAt,
    movedAt: undefined,
    ...withCallers(last),
    ...(opening.test && { test: opening.test.name }),
  };
  const isInPackage = asker && !isUsers(asker) && openedAt !== createdAt;
  const details = isInPackage
    ? [...lineAt("opened", openedAt), ...lineAt("reached from", createdAt, leak.callers)]
    : lineAt("opened", createdAt, leak.callers);
  return { name, frames, leak, details, place: createdAt };
}

function describeMisuse({ code, name, opening, method, site, ending, test }: Misuse): Finding {
  const what =
    code === "E0382"
      ? `\`${method}()\` was called on \`${name}\` after its \`${ending.method}()\``
      : `\`${ending.method}()\` ended \`${name}\` under \`${method}()\`, which nothing awaits: add the \`await\``;
  const { leak, frames } = describeOpening(name, { ...opening, test });
  return {
    name,
    frames: [...framesOf(site), ...frames],
    leak: { ...leak, code },
    what: `${code}: ${what}`,
    details: [
      ...lineAt("called", nearestPlaceOf(site), callersOf(site)),
      ...lineAt("ended", nearestPlaceOf(ending.site)),
      ...lineAt("opened", leak.createdAt),
    ],
    place: nearestPlaceOf(site),
  };
}

export const findMisuses = ({ misuses }: WatchList): Finding[] =>
  misuses.filter(({ test }) => !test?.isExempt).map(describeMisuse);

/** A verdict asks again and again while it waits. */
const described = new WeakMap<Watched, Finding>();

function describeOpen(life: Watched): Finding {
  const { name, opening, what, mayBeGarbage } = life;
  if (!described.has(life))
    described.set(life, {
      ...describeOpening(name, opening),
      what: `\`${name}\` ${what}`,
      mayBeGarbage,
    });
  return described.get(life)!;
}

/** The program's things that are open now. One that two watches have seen is listed once. */
export function findOpen(list: WatchList, verdict: { hasWaited: boolean }): Finding[] {
  const found = new Map<unknown, Finding>();
  for (const life of list.lives()) {
    if (life.opening.test?.isExempt || !life.isOpen(verdict)) continue;
    const finding = describeOpen(life);
    // On Linux, Node watches a tree with a handle for each thing in it.
    const isTree = finding.frames.some(({ file }) => file === "node:internal/fs/recursive_watch");
    const thing = isTree ? finding.leak.openedAt : isObject(life.object) ? life.object : life;
    if (!life.isExempt?.(finding)) found.set(thing, finding);
  }
  return [...found.values()];
}
