// Code of ours that runs inside the program must not throw into it, nor fail in silence.
import { createHook, type HookCallbacks } from "node:async_hooks";

/** The name of the runtime, if it is not Node. The `async_hooks` of those tell of little, and can crash. */
export const otherRuntime = ["bun", "deno"].find((name) => globalThis.process?.versions[name]);

const said = new Set<string>();

/** The line that tells the user what is not being checked. */
export const blindLine = (what: Iterable<string>, cause: string): string =>
  `ownership-ts cannot see leaks of ${[...what].join(", ")}: ${cause}\n`;

/** Writes that line, once. */
export function sayBlind(what: Iterable<string>, cause: string): void {
  const line = blindLine(what, cause);
  if (!said.has(line)) process.stderr.write(line);
  said.add(line);
}

export function sayHookFailed(what: string, error: unknown): void {
  const { message } = Object(error) as Partial<Error>;
  sayBlind([what], `a hook has failed on one: ${String(message).split("\n")[0]}`);
}

/** `fn`, which then never throws. `what` is what it watches. */
export const guarded =
  <A extends unknown[]>(what: string, fn: (...args: A) => unknown) =>
  (...args: A): void => {
    try {
      fn(...args);
    } catch (error) {
      sayHookFailed(what, error);
    }
  };

type Hook = Record<"enable" | "disable", () => unknown>;

/** A hook of `async_hooks` that is off. From Node 24 on, it leaves promises as they are. */
export function asyncHook({ init, before }: Pick<HookCallbacks, "init" | "before">): Hook {
  if (otherRuntime) return { enable() {}, disable() {} };
  const what = "some async resources";
  return createHook({
    ...(init && { init: guarded(what, init) }),
    ...(before && { before: guarded(what, before) }),
    trackPromises: false,
  } as HookCallbacks);
}
