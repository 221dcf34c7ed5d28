// Turning a site into the places that a report names.
import { originOf } from "../../errors/callers.js";
import { locate, settings, type Site } from "../../errors/site.js";
import { capture, framesOutside, isUsers, type Frame } from "../../errors/stack.js";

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

const anyOf = (...names: string[]) => new RegExp(`^(${names.join("|")})$`);

const RUNNERS = anyOf(
  "vitest|vite|vite-node|tinypool|@vitest/[\\w-]+|mocha|@sinonjs/fake-timers|@jest/[\\w-]+",
  "jest-(circus|environment-node|haste-map|jasmine2|runner|runtime|snapshot|util|worker)",
  "node:internal/test_runner/.*",
);
const SPIES = anyOf("@vitest/spy|tinyspy|jest-mock|sinon|node:internal/test_runner/mock/mock");

/** A spy only passes a call on. */
export const isSpy = (frame: Frame): boolean => SPIES.test(originOf(frame));
export const isRunner = (frame: Frame): boolean => RUNNERS.test(originOf(frame));
export const isNodes = ({ file }: Frame): boolean => file.startsWith("node:");

/** The frames of `site` that have a place, without this library's and those of spies. */
export const framesOf = (site: Site): Frame[] =>
  site ? framesOutside(site).filter((frame) => frame.file && !isSpy(frame)) : [];

/** Formats `site`. Until then it holds the `this` and the function of each of its frames. */
export function flatten(site: Site): void {
  if (site) framesOutside(site);
}

let flatteners = 0;

function captureFlat(frames?: number): Error {
  const site = capture(frames);
  flatten(site);
  return site;
}

/** Has each new site formatted at once, which is slow, until the result is called. */
export function flattenNewSites(): () => void {
  flatteners++;
  settings.capture = captureFlat;
  return () => {
    if (!--flatteners) settings.capture = capture;
  };
}
