// Who is calling? These read the stack, which takes microseconds, so only cold paths may ask.
import { capture, framesOutside, isUsers, type Frame } from "./stack.js";

/** The calls that led here, up to the first that is the user's, and whether there is such a one. */
function callers(): [foreign: Frame[], byUser: boolean] {
  const frames = framesOutside(capture()).filter(({ name }) => !name.startsWith("async "));
  const user = frames.findIndex(isUsers);
  return user < 0 ? [frames, false] : [frames.slice(0, user), true];
}

const fileOf = (frames: Frame[]) =>
  frames.find(({ file }) => file && file !== "native")?.file ?? "";

/** Whether the code that is calling the library is in a file that matches `files`. */
export const isCalledFrom = (files: RegExp): boolean => files.test(fileOf(callers()[0]));

/** Whether a function whose name matches `names` is among the nearest `depth` callers. */
export const isCalledBy = (names: RegExp, depth = 1): boolean =>
  callers()[0]
    .slice(0, depth)
    .some(({ name }) => names.test(name));

export const STREAMS =
  /^(node|ext|internal):.*stream|[\\/](readable-stream|end-of-stream|pump)[\\/]/;

/**
 * Whether Node's streams are calling, to finish what they were given earlier. A stream that the user
 * is only now handing to them is the user's own use.
 */
export function isStreamCleanUp(): boolean {
  const [frames, byUser] = callers();
  return (
    STREAMS.test(fileOf(frames)) &&
    (!byUser || frames.some(({ name }) => /emit|unpipe|destroy|abort/.test(name)))
  );
}

const RUNNERS =
  /[\\/](@?vitest|@?jest[\w-]*|expect|chai|pretty-format)[\\/]|^node:(assert|internal\/(assert|util\/comp|test_runner|error_serdes|child_process))/;

let reporting = false;

/** Whether a test runner is comparing or printing what a test has given it. */
export function isReporting(): boolean {
  if (reporting) return true;
  const [frames, byUser] = callers();
  const isRunner = RUNNERS.test(fileOf(frames));
  // After a test it reads every property without a pause, so the answer holds for this turn.
  reporting = isRunner && !byUser;
  if (reporting) void Promise.resolve().then(() => (reporting = false));
  return isRunner;
}
