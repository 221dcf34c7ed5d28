// Collecting garbage on demand, with no flag on the command line.
import v8 from "node:v8";
import vm from "node:vm";

let collect: (() => void) | undefined;

/** The flag puts `gc` into each context that is made while it is on, so it is on for just this one. */
function findCollector(): unknown {
  const inNewContext = (): unknown => vm.runInNewContext("globalThis.gc");
  try {
    let found = inNewContext();
    // Another thread may turn the flag off in between.
    for (let tries = 0; !found && tries < 3; tries++) {
      v8.setFlagsFromString("--expose-gc");
      found = inNewContext();
      v8.setFlagsFromString("--no-expose-gc");
    }
    return found;
  } catch {
    return undefined;
  }
}

export function fullCollection(): void {
  const found = collect ?? findCollector();
  if (typeof found !== "function")
    throw new Error("this runtime cannot collect garbage on demand: run the check under Node");
  collect = found as () => void;
  collect();
}
