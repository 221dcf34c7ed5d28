// Finding the line that adds to something that grows, and what a report says of it.
import { framesOutside, isUsers, type Frame } from "../../errors/stack.js";
import type { Chain } from "../heap/chain.js";
import { frameOf, isDom, isNodes, isPlatform, isRunner, isSpy } from "../record/authors.js";
import { pause } from "../record/pause.js";
import { asPath, framesOf, pathOf } from "../record/places.js";
import type { PlainStack } from "../record/stacks.js";
import { lineAt, type Finding } from "../verdict/finding.js";
import { assignmentsTo } from "./assignments.js";
import type { Holder } from "./holders.js";
import type { Grown } from "./rounds.js";
import { commonestSites, Traps, type Catches } from "./traps.js";
import type { Workload } from "./workload.js";

interface Growth {
  readonly name: string;
  readonly chain?: Chain;
  /** With each run. */
  readonly amount: number;
  readonly unit: "entry" | "byte" | "interval";
  /** The calls that add to it, innermost first. It is empty if none was found. */
  readonly frames: readonly Frame[];
  /** In their place, the lines of which one does. */
  readonly candidates?: readonly Frame[];
}

const PLURALS = { entry: "entries", byte: "bytes", interval: "intervals" };

function rateOf({ amount, unit }: Growth): string {
  if (amount < 0.75) return `1 ${unit} every ${Math.round(1 / amount + 0.2)} runs`;
  const count = Math.round(amount);
  return `${count.toLocaleString("en")} ${count > 1 ? PLURALS[unit] : unit} with each run`;
}

const MOST_CANDIDATES = 5;

function describe(growth: Growth, runsInAll: number): Finding {
  const { name, chain, frames, candidates = [] } = growth;
  const adders = frames.filter((frame) => !isPlatform(frame));
  const [adder] = adders;
  const user = adders.find(isUsers);
  const [openedAt, createdAt] = [adder, user ?? adder].map((frame) => frame && pathOf(frame));
  const files = chain?.files ?? [];
  return {
    name,
    frames: [...frames, ...files.map(frameOf)],
    leak: {
      name,
      kind: "watched",
      createdAt,
      openedAt,
      movedAt: undefined,
      ...(chain && { chain: chain.text }),
    },
    what: `\`${name}\` grows by ${rateOf(growth)}`,
    details: [
      ...lineAt("added", openedAt),
      ...(createdAt === openedAt ? [] : lineAt("reached from", createdAt)),
      ...candidates
        .slice(0, MOST_CANDIDATES)
        .flatMap((frame) => lineAt("may be added", pathOf(frame))),
      ...(!adder && files.length ? [`its variable is declared in: ${asPath(files[0])}`] : []),
    ],
    place: createdAt,
    hint: `there were ${runsInAll.toLocaleString("en")} runs: a cache with a limit needs a \`warmUp\` that is long enough to fill it`,
  };
}

/** Such as the client behind `fetch`. */
const isBundledWithNode = ({ file }: Frame) => file.startsWith("node:internal/deps/");

/** Whether it is the program that adds at `site`, and not Node, the runner or a mock for itself. */
function isPrograms(site: PlainStack): boolean {
  const innermost = framesOutside(site).find(({ file }) => file);
  const passesOn = (frame: Frame) =>
    (isNodes(frame) || isDom(frame)) && !isRunner(frame) && !isBundledWithNode(frame);
  const asker = framesOf(site).find((frame) => !passesOn(frame));
  return !!asker && !isPlatform(asker) && !isSpy(innermost!);
}

/** The calls that add to `holder`, which may be none. Missing if its growth is not the program's. */
function addersOf(
  holder: Holder,
  { sure, likely }: Catches,
): Pick<Growth, "frames" | "candidates"> | undefined {
  const [site] = commonestSites(sure);
  if (site) return isPrograms(site) ? { frames: framesOf(site) } : undefined;
  const assignments = assignmentsTo(holder);
  if (assignments.length > 1) return { frames: [], candidates: assignments };
  if (assignments.length) return { frames: assignments };
  const guess = commonestSites(likely).find(isPrograms);
  // With no line, it is the program's if a variable of the program leads to it.
  return guess || holder.chain.files.length ? { frames: framesOf(guess) } : undefined;
}

/** How many runs catch the lines. For what is added less often, there are more, up to a round. */
const TRAPPED_RUNS = 50;

export async function explain(
  { holders, intervals }: Grown,
  workload: Workload,
  runs: number,
): Promise<Finding[]> {
  const traps = new Traps();
  const catches = holders.map((holder) => traps.onHolder(holder));
  const timers = traps.onIntervals();
  const hasCaught = ({ sure, likely }: Catches) =>
    [...sure, ...likely].some(({ length }) => length);
  try {
    for (let done = 0; done < runs && (!done || !catches.every(hasCaught)); done += TRAPPED_RUNS)
      await workload.run(Math.min(runs, TRAPPED_RUNS));
    await pause(5);
  } finally {
    traps.clear();
  }

  const growths = holders.flatMap((holder, at): Growth[] => {
    const { chain, entries, bytes } = holder;
    const adders = addersOf(holder, catches[at]);
    const [amount, unit] = entries > 1 ? [entries, "entry" as const] : [bytes, "byte" as const];
    return adders ? [{ name: chain.text, chain, amount: amount / runs, unit, ...adders }] : [];
  });
  const [site] = commonestSites([timers]);
  if (intervals && (!site || isPrograms(site))) {
    const name = "the list of timers";
    growths.push({ name, amount: intervals / runs, unit: "interval", frames: framesOf(site) });
  }
  return growths.map((growth) => describe(growth, workload.count));
}
