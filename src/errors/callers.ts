// Who is calling? These read the stack, which takes microseconds, so only cold paths may ask.
import { capture, framesOutside, isUsers, type Frame } from "./stack.js";

/** The calls that led here, up to the first that is the user's, and whether there is such a one. */
function callers(): [foreign: Frame[], byUser: boolean] {
  const frames = framesOutside(capture()).filter(({ name }) => !name.startsWith("async "));
  const user = frames.findIndex(isUsers);
  return user < 0 ? [frames, false] : [frames.slice(0, user), true];
}

/** Whether the code that is calling the library is in a file that matches `files`. */
export const isCalledFrom = (files: RegExp): boolean =>
  files.test(callers()[0].find(({ file }) => file && file !== "native")?.file ?? "");

/** Whether a built-in function whose name matches `names` is calling the library. */
export const isCalledBy = (names: RegExp): boolean => names.test(callers()[0][0]?.name ?? "");

export const STREAMS =
  /^(node|ext|internal):.*stream|[\\/](readable-stream|end-of-stream|pump)[\\/]/;

/**
 * Whether Node's streams are calling, to finish what they were given earlier. A stream that the user
 * is only now handing to them is the user's own use.
 */
export function isStreamCleanUp(): boolean {
  const [frames, byUser] = callers();
  return (
    STREAMS.test(frames.find(({ file }) => file)?.file ?? "") &&
    (!byUser || frames.some(({ name }) => /emit|unpipe|destroy|abort/.test(name)))
  );
}

const RUNNERS =
  /[\\/](@?vitest|@?jest[\w-]*|pretty-format)[\\/]|^node:internal\/(test_runner|error_serdes|child_process)/;

let reporting = false;

/** Whether a test runner is printing what a failed test has left behind. */
export function isReporting(): boolean {
  if (reporting) return true;
  const [frames, byUser] = callers();
  // It reads every property, without a pause, so the answer holds for the rest of this turn.
  reporting = !byUser && frames.some(({ name, file }) => PRINTERS.test(name) && RUNNERS.test(file));
  if (reporting) void Promise.resolve().then(() => (reporting = false));
  return reporting;
}

// A runner also calls what it is given, as in `expect(view.method).toThrow()`. That is the user's use.
const PRINTERS = /error|serializ|diff|print|format|clone|cop(y|ier)|send|stringif/i;
