// Objects that stay in memory. Each cheap step guards the dear ones: collect, then read the heap.
import { isObject } from "../../core/objects/properties.js";
import { chainsTo, type Chain } from "../heap/chain.js";
import { readHeap } from "../heap/snapshot.js";
import { frameOf } from "../record/authors.js";
import type { WatchList } from "../record/watched.js";
import { collectGarbage } from "./collect.js";
import type { Finding } from "./finding.js";
import { isIgnored } from "./ignore.js";
import { describeOpening } from "./watched.js";

/** An object that should be garbage, with what a finding would say of it. */
export interface Suspect {
  readonly weak: WeakRef<object>;
  readonly about: Omit<Finding, "what">;
}

/** The waits before each collection, in ms. The last callbacks of a close may still hold the object. */
const ROUNDS = [0, 0, 10, 30, 60];

/** The closed objects in `list` that have to be collected. */
export const closedIn = (list: WatchList): Suspect[] =>
  list.lives().flatMap((life) => {
    const { object, name, opening, mustBeCollected } = life;
    if (!mustBeCollected || !isObject(object) || opening.test?.isExempt || !life.isOver())
      return [];
    list.close(life);
    return { weak: new WeakRef(object), about: describeOpening(name, opening) };
  });

/** The chain to each of `suspects`, and the reason to give for one that has none. */
function chainsFor(suspects: Suspect[]): { chains: (Chain | undefined)[]; whyNone: string } {
  try {
    const snapshot = readHeap(suspects.map(({ weak }) => weak));
    if (typeof snapshot === "string") return { chains: [], whyNone: snapshot };
    return { chains: chainsTo(snapshot), whyNone: "the heap shows no way to it" };
  } catch (error) {
    return { chains: [], whyNone: `the heap could not be read: ${String(error)}` };
  }
}

/** A finding for each chain of references that keeps some of `suspects` in memory. */
export async function findKept(suspects: Suspect[]): Promise<Finding[]> {
  let kept = suspects.filter(({ about }) => !isIgnored(about));
  for (const wait of ROUNDS) {
    if (kept.length) await collectGarbage(wait);
    kept = kept.filter(({ weak }) => weak.deref());
  }
  if (!kept.length) return [];
  await collectGarbage();
  const { chains, whyNone } = chainsFor(kept);
  const groups = new Map<string, { first: Suspect; chain: Chain | undefined; count: number }>();
  for (const [at, first] of kept.entries()) {
    // Reading the heap collects once more.
    if (!first.weak.deref()) continue;
    const chain = chains[at];
    const key = chain?.shape ?? first.about.name;
    if (!groups.has(key)) groups.set(key, { first, chain, count: 0 });
    groups.get(key)!.count++;
  }
  return [...groups.values()].map(({ first: { about }, chain, count }) => ({
    ...about,
    frames: [...(chain?.files ?? []).map(frameOf), ...about.frames],
    leak: { ...about.leak, ...(chain && { chain: chain.text }) },
    what: `\`${about.name}\` is still in memory${count > 1 ? `, and so are ${count - 1} more with this chain` : ""}`,
    details: [...(chain?.lines ?? [`what holds it is not known: ${whyNone}`]), ...about.details],
  }));
}
