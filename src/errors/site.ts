/** A captured stack. Engines format it on first use, so one that is never shown costs little. */
export type Site = Error | undefined;

export const settings = { trace: false };
try {
  settings.trace = process.env.OWNERSHIP_TRACE === "1";
} catch {
  // A browser has no `process`, and Deno may deny the environment.
}

/** The caller's site when tracing is on. */
export const here = (): Site => (settings.trace ? capture() : undefined);

function capture(): Error {
  // Our own frames must not crowd the user's out of the stack.
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 24;
  const site = new Error();
  Error.stackTraceLimit = limit;
  return site;
}

// The helper that a compiler emits for `using` sits in the user's file, but is not their code.
const USING_HELPER = /.*\n.*__(callDispose|disposeResources)\b.*/g;
const FRAME = /(?:^\s*at (?:async )?(?:.*? \()?|^[^@\s]*@)(.+):(\d+:\d+)\)?$/gm;
// This file as source, as a module or in the CommonJS bundle; what is before it is our folder.
const OWN_FILE = /(errors[\\/]site\.\w+|cjs[\\/][\w-]+\.cjs)(\?.*)?$/;

/** The first frame of `site` that is outside this library, as `file:line:column`. */
export function locate(site: Site): string | undefined {
  let library: string | undefined;
  for (const [, file, position] of (site?.stack ?? "").replace(USING_HELPER, "").matchAll(FRAME)) {
    library ??= file.replace(OWN_FILE, "");
    // Oxc, which Vitest uses, maps no line to the end of a `using` block: the next frame is wrong.
    if (file.endsWith("usingCtx.js")) return undefined;
    if (!file.startsWith(library) && !/^node:|node_modules|\0/.test(file))
      return `${file}:${position}`;
  }
}
