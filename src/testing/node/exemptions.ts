// What Node or the test runner opens for itself. Each is a filter, of the same type as `ignoreLeaks` makes.
import type { Frame } from "../../errors/stack.js";
import { isNodes, isRunner } from "../record/places.js";
import type { Filter } from "../record/watched.js";

/**
 * Exempts a thing unless the program or a package has asked for it. `passesOn` tells the frames that
 * only pass a request on.
 */
const unlessAskedThrough =
  (passesOn: (frame: Frame) => boolean): Filter =>
  ({ frames }) => {
    const asker = frames.find((frame) => isRunner(frame) || !passesOn(frame));
    return !asker || isNodes(asker) || isRunner(asker);
  };

/** `promisify`, and the way to our own hook. */
const isPlumbing = ({ file }: Frame) => /^node:internal\/(util|async_hooks)$/.test(file);

/** Node has no use of its own for servers, children and the like, so any of its modules may lie between. */
export const isOwnHandle = unlessAskedThrough(isNodes);

/** Node opens files and takes stream locks inside its own functions, and ends them there. */
export const isOwnCall = unlessAskedThrough(isPlumbing);

/** A file stream opens its descriptor for the program. `writeFile` opens one for itself. */
export const isOwnDescriptor: Filter = (finding) =>
  (finding.frames.some(isFileStream) ? isOwnHandle : isOwnCall)(finding);

const isFileStream = ({ file }: Frame) => file === "node:internal/fs/streams";

/** Node times its own sockets and children. */
export const isOwnTimer = unlessAskedThrough(
  (frame) => isPlumbing(frame) || /^node:(internal\/)?timers/.test(frame.file),
);

/** The methods that add a listener by way of another, in Node or in a subclass. */
export const isAdder = ({ name }: Frame): boolean =>
  /\b(on|once|(add|prepend|prependOnce|addEvent|addAbort)Listener)]?$|^(\w+\.)?(_addListener|eventTargetAgnosticAddListener)$/.test(
    name,
  );

/** `pipe`, `finished` and `readline` listen for their caller. A worker or `fetch` does so for itself. */
export const isOwnListener = unlessAskedThrough(
  (frame) => isAdder(frame) || /^node:(internal\/)?(events|stream|readline)/.test(frame.file),
);

/**
 * Only a socket that connects is the program's: not one that a server has accepted, nor a child's
 * pipe. Those of `fetch` are its pool's, and its bodies are watched instead.
 */
export const isOwnSocket: Filter = (finding) => {
  const first = finding.frames.findIndex((frame) => !isNodes(frame));
  const nodes = finding.frames.slice(0, first);
  const connects = nodes.some(({ name }) => /\b(connect|asyncResetHandle)\b/.test(name));
  return !connects || nodes.some(({ file }) => file.includes("undici")) || isOwnHandle(finding);
};
