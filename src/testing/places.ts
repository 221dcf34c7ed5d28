// Turning a site into the places that a report names.
import { locate, type Site } from "../errors/site.js";
import { framesOutside, isUsers, type Frame } from "../errors/stack.js";

/** A path, which editors can open where they cannot a `file:` URL. */
const asPath = (place: string) =>
  place.replace(/^file:\/\/(?:\/(?=\w:))?(.*)/, (_, path: string) => decodeURIComponent(path));

const pathOf = ({ file, line, column }: Frame) => asPath(`${file}:${line}:${column}`);

export function placeOf(site: Site): string | undefined {
  const place = locate(site);
  return place && asPath(place);
}

/** As `placeOf`, and where the user's code is not on the stack, the place in a dependency. */
export function nearestPlaceOf(site: Error): string | undefined {
  const frame = framesOutside(site).find(({ file }) => file.includes("node_modules"));
  return placeOf(site) ?? (frame && pathOf(frame));
}

const MOST_CALLERS = 4;

/** The user's calls that led to the place of `site`, from within the test or the tracked function. */
export function callersOf(site: Site): string[] {
  const frames = site ? framesOutside(site) : [];
  const first = frames.findIndex(isUsers);
  const entry = frames.findIndex(({ name }, at) => at > first && name === "AsyncLocalStorage.run");
  return frames
    .slice(first + 1, entry < 0 ? undefined : entry)
    .filter(isUsers)
    .slice(0, MOST_CALLERS)
    .map(pathOf);
}
