// Who is calling? The answer may add an error where data would be lost in silence. It never skips a
// check. Reading the stack takes microseconds, so only cold paths may ask.
import { capturePlain, framesOutside, type Frame } from "./stack.js";

/** The calls that led into the library, innermost first. */
export const callers = (): Frame[] =>
  framesOutside(capturePlain()).filter(({ name }) => !name.startsWith("async "));

/** The runtime's module, or the exact name of the package, that a frame is in. */
export const originOf = ({ file }: Frame): string =>
  /^(node|ext):/.test(file)
    ? file
    : (/.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(file.replaceAll("\\", "/"))?.[1] ?? "");

/** Whether the nearest calling file has an origin that matches `origins`. */
export function isCalledFrom(origins: RegExp): boolean {
  const caller = callers().find(({ file }) => file && file !== "native");
  return !!caller && origins.test(originOf(caller));
}
