// What Node, a DOM environment or the test runner opens for itself. Each is a filter, of the same type
// as `ignoreLeaks` makes.
import type { Frame } from "../../errors/stack.js";
import { isDom, isNodes, isPlatform, isRunner } from "../record/authors.js";
import type { Filter } from "../record/watched.js";

/** The first of `frames` that does not just pass a request on. */
export const askerAmong = (frames: readonly Frame[], passesOn: (frame: Frame) => boolean) =>
  frames.find((frame) => isRunner(frame) || !passesOn(frame));

/** Exempts a thing unless the program or a package has asked for it. */
const unlessAskedThrough =
  (passesOn: (frame: Frame) => boolean): Filter =>
  ({ frames }) => {
    const asker = askerAmong(frames, passesOn);
    return !asker || isPlatform(asker);
  };

/** `promisify`, and the way to our own hook. */
const isPlumbing = ({ file }: Frame) => /^node:internal\/(util|async_hooks)$/.test(file);

/** Neither Node nor a DOM has a use of its own for servers, children and the like. */
export const isOwnHandle = unlessAskedThrough((frame) => isNodes(frame) || isDom(frame));

/** Node opens files and takes stream locks inside its own functions, and ends them there. */
export const isOwnCall = unlessAskedThrough(isPlumbing);

/** A file stream opens its descriptor for the program. `writeFile` opens one for itself. */
export const isOwnDescriptor: Filter = (finding) =>
  (finding.frames.some(isFileStream) ? isOwnHandle : isOwnCall)(finding);

const isFileStream = ({ file }: Frame) => file === "node:internal/fs/streams";

const passesTimerOn = (frame: Frame) =>
  isPlumbing(frame) || isDom(frame) || /^node:(internal\/)?timers/.test(frame.file);

/** The function of a DOM that was called, if a timer has been set by way of one. */
export function domEntryOf(frames: readonly Frame[]): Frame | undefined {
  const asker = frames.findIndex((frame) => !passesTimerOn(frame));
  return frames.slice(0, asker < 0 ? undefined : asker).findLast(isDom);
}

/** Node times its own sockets and children, and a DOM its animation frames and messages. */
export const isOwnTimer: Filter = (finding) => {
  const entry = domEntryOf(finding.frames);
  const isDoms = !!entry && !/set(Timeout|Interval)$/.test(entry.name);
  return isDoms || unlessAskedThrough(passesTimerOn)(finding);
};

/** The methods that add a listener by way of another, in Node or in a subclass. */
export const isAdder = ({ name }: Frame): boolean =>
  /\b(on|once|(add|prepend|prependOnce|addEvent|addAbort)Listener)]?$|^(\w+\.)?(_addListener|eventTargetAgnosticAddListener)$/.test(
    name,
  );

/** `pipe`, `finished` and `readline` listen for their caller. A worker or `fetch` does so for itself. */
export const passesListenerOn = (frame: Frame): boolean =>
  isAdder(frame) || /^node:(internal\/)?(events|stream|readline)/.test(frame.file);

export const isOwnListener = unlessAskedThrough(passesListenerOn);

/** The sockets of Node's `fetch` are its pool's, and its bodies are watched instead. */
export const isOwnSocket: Filter = (finding) => {
  const asker = askerAmong(
    finding.frames,
    (frame) => isNodes(frame) && !frame.file.includes("undici"),
  );
  return (!!asker && isNodes(asker)) || isOwnHandle(finding);
};
