import { capture, framesOutside, isUsers, type Stack } from "./stack.js";

/** Where something happened, if tracing was on. */
export type Site = Stack | undefined;

/** The testing entry replaces `capture` with one whose stacks keep nothing in memory. */
export const settings = { trace: false, debug: false, capture: capture as () => Stack };
try {
  settings.trace = process.env.OWNERSHIP_TRACE === "1";
  settings.debug = process.env.OWNERSHIP_DEBUG === "1";
} catch {
  // A browser has no `process`, and Deno may deny the environment.
}

/** The caller's site when tracing is on. */
export const here = (): Site => (settings.trace ? settings.capture() : undefined);

// The helper that a compiler emits for `using` sits in the user's file, but is not their code.
const USING_HELPER = /__(callDispose|disposeResources)\b/;

/** The first frame of `site` in the user's code, as `file:line:column`. */
export function locate(site: Site): string | undefined {
  const frames = site ? framesOutside(site) : [];
  for (const [at, frame] of frames.entries()) {
    // Oxc, which Vitest uses, maps no line to the end of a `using` block: the next frame is wrong.
    if (frame.file.endsWith("usingCtx.js")) return undefined;
    if (isUsers(frame) && !USING_HELPER.test(`${frame.name} ${frames[at + 1]?.name}`))
      return `${frame.file}:${frame.line}:${frame.column}`;
  }
}
