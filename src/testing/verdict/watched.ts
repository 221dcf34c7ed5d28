// What a check has to say of watched objects.
import { isUsers, type Frame } from "../../errors/stack.js";
import { isObject } from "../../core/objects/properties.js";
import { isAdder } from "../node/exemptions.js";
import { isDom, isNodes } from "../record/authors.js";
import { callersOf, framesOf, nearestPlaceOf, pathOf, placeOf, trace } from "../record/places.js";
import type { Misuse, Opening, Watched, WatchList } from "../record/watched.js";
import { lineAt, packagesOn, withCallers, type Finding, type Leak } from "./finding.js";

/** All that a finding says of where something was opened. */
export function describeOpening(name: string, opening: Opening): Omit<Finding, "what"> {
  const { frames, last } = trace(opening);
  const isAsker = (frame: Frame) =>
    !isNodes(frame) && !isDom(frame) && !(name === "listeners" && isAdder(frame));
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
  const packages = packagesOn(frames);
  const details = [
    ...(isInPackage ? lineAt("opened", openedAt) : lineAt("opened", createdAt, leak.callers)),
    ...(packages.length > 1 ? [`by way of: ${packages.toReversed().join(" → ")}`] : []),
    ...(isInPackage ? lineAt("reached from", createdAt, leak.callers) : []),
  ];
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
  if (!described.has(life)) {
    const about = describeOpening(name, opening);
    const text = typeof what === "string" ? what : what(about.frames);
    described.set(life, { ...about, what: `\`${name}\` ${text}`, mayBeGarbage });
  }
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
