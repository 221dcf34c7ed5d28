// When the module that Node was started with has run to its end, top-level `await`s included. Node
// has no event for that, but it awaits a promise.
import { createHook } from "node:async_hooks";
import { callers } from "../../errors/callers.js";

/** To be called before that module is loaded. Gives the function that waits for its end. */
export function followEntryModule(): () => Promise<unknown> {
  let entry: Promise<unknown> | undefined;
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      // Node imports it from a callback with no name, and the modules of `--import` from elsewhere.
      const isEntry =
        type === "PROMISE" &&
        callers().some(({ name, file }) => !name && file === "node:internal/modules/run_main");
      if (isEntry) entry = resource as Promise<unknown>;
      // A test or a hook shows that it is too late.
      if (isEntry || type === "Test") hook.disable();
    },
  }).enable();
  return async () => entry?.catch(() => {});
}
