// What a recording has to say of watched objects.
import { sep } from "node:path";
import { cwd } from "node:process";
import { isObject } from "../../core/objects/properties.js";
import { withCallers, type Leak } from "../leaks.js";
import { callersOf, nearestPlaceOf } from "../places.js";
import type { Recording } from "../recording.js";
import type { Misuse, TestInfo, Watched } from "./records.js";

/** A leak, with its headline and the lines under that. */
export interface Finding {
  readonly leak: Leak;
  readonly what: string;
  readonly details: string[];
  /** The place that the report leads with. */
  readonly place: string | undefined;
}

/** A line that names `place` and its `callers`, if the place is known. */
export function lineAt(
  label: string,
  place: string | undefined,
  callers: readonly string[] = [],
): string[] {
  const short = callers.map((caller) => caller.replace(cwd() + sep, ""));
  return place
    ? [
        `${label} here: ${place}${short.map((caller, at) => `, ${at ? "" : "called "}from ${caller}`).join("")}`,
      ]
    : [];
}

const leakOf = ({ name, site }: Watched, test: TestInfo | undefined): Leak => ({
  name,
  kind: "watched",
  createdAt: nearestPlaceOf(site),
  movedAt: undefined,
  ...withCallers(site),
  ...(test && { test: test.name }),
});

function describeOpen(life: Watched): Finding {
  const leak = leakOf(life, life.test);
  const what = `\`${life.name}\` was never closed${life.advice && `: ${life.advice}`}`;
  return {
    leak,
    what,
    details: lineAt("opened", leak.createdAt, leak.callers),
    place: leak.createdAt,
  };
}

function describeMisuse({ code, watched, method, site, ending, test }: Misuse): Finding {
  const what =
    code === "E0382"
      ? `\`${method}()\` was called on \`${watched.name}\` after its \`${ending.method}()\``
      : `\`${ending.method}()\` ended \`${watched.name}\` under \`${method}()\`, which nothing awaits: add the \`await\``;
  return {
    leak: { ...leakOf(watched, test), code },
    what: `${code}: ${what}`,
    details: [
      ...lineAt("called", nearestPlaceOf(site), callersOf(site)),
      ...lineAt("ended", nearestPlaceOf(ending.site)),
      ...lineAt("opened", nearestPlaceOf(watched.site)),
    ],
    place: nearestPlaceOf(site),
  };
}

/** The watched objects that are open now. One that two watches have seen is listed once. */
export function stillOpen({ watched }: Recording): Watched[] {
  const open = [...watched].filter((life) => !life.test?.isExempt && life.isOpen());
  return [
    ...new Map(open.map((life) => [isObject(life.object) ? life.object : life, life])).values(),
  ];
}

export const findWatched = (recording: Recording): Finding[] => [
  ...recording.misuses.filter(({ test }) => !test?.isExempt).map(describeMisuse),
  ...stillOpen(recording).map(describeOpen),
];
