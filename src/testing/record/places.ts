// Turning a site into the places that a report names.
import { locate, type Site } from "../../errors/site.js";
import { framesOutside, isUsers, type Frame, type Stack } from "../../errors/stack.js";
import { isRunner, isSpy } from "./authors.js";
import type { PlainStack } from "./stacks.js";
import type { Opening } from "./watched.js";

/** A path, which editors can open where they cannot a `file:` URL. */
export const asPath = (place: string): string =>
  place.replace(/^file:\/\/(?:\/(?=\w:))?(.*)/, (_, path: string) => decodeURIComponent(path));

export const pathOf = ({ file, line, column }: Frame): string =>
  asPath(`${file}:${line}:${column}`);

export function placeOf(site: Site): string | undefined {
  const place = locate(site);
  return place && asPath(place);
}

/** As `placeOf`, and where the user's code is not on the stack, the place in a dependency. */
export function nearestPlaceOf(site: Stack): string | undefined {
  const frame = framesOutside(site).find(({ file }) => file.includes("node_modules"));
  return placeOf(site) ?? (frame && pathOf(frame));
}

const MOST_CALLERS = 4;

/** Where a check runs the code under test in its async context. */
const isEntry = ({ name, file }: Frame) =>
  name === "AsyncLocalStorage.run" || (name === "run" && /^node:.*async_/.test(file));

/** The user's calls that led to the place of `site`, from within the test or the tracked function. */
export function callersOf(site: Site): string[] {
  const frames = site ? framesOutside(site) : [];
  const first = frames.findIndex(isUsers);
  const entry = frames.findIndex((frame, at) => at > first && isEntry(frame));
  return frames
    .slice(first + 1, entry < 0 ? undefined : entry)
    .filter(isUsers)
    .slice(0, MOST_CALLERS)
    .map(pathOf);
}

/** The frames of `site` that have a place, without this library's and those of spies. */
export const framesOf = (site: Site): Frame[] =>
  site ? framesOutside(site).filter((frame) => frame.file && !isSpy(frame)) : [];

/** The same for a hook, which has no time for source maps. */
export const unmappedFramesOf = ({ unmapped }: PlainStack): Frame[] =>
  framesOf({ frames: unmapped });

/** Whether a frame tells whose some async work is, so that what led to it is of no interest. */
export const isStarter = (frame: Frame): boolean => isUsers(frame) || isRunner(frame);

/** The frames of an opening, and those of its causes as far back as the user's code or the runner. */
export function trace(
  { site, causes }: Opening,
  read: (site: PlainStack) => Frame[] = framesOf,
): { frames: Frame[]; last: PlainStack } {
  const frames: Frame[] = [];
  for (const last of [site, ...causes]) {
    frames.push(...read(last));
    if (frames.some(isStarter)) return { frames, last };
  }
  return { frames, last: site };
}
