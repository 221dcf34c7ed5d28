import { syncBuiltinESMExports } from "node:module";
import { DISPOSE } from "../../core/symbols.js";
import { followConnections, stopFollowingConnections } from "../record/connections.js";

/** The watches that have yet to be disposed. */
const active = new Set<Disposable>();

export const isWatching = (): boolean => active.size > 0;

/** The disposable of a watch whose hooks are in place, and which `stop` takes off. */
export function started(stop: () => void): Disposable {
  const watch = {
    [DISPOSE]() {
      if (!active.delete(watch)) return;
      stop();
      syncBuiltinESMExports();
      if (!active.size) stopFollowingConnections();
    },
  };
  active.add(watch);
  followConnections();
  // A named import of a built-in module follows its exports only when told to.
  syncBuiltinESMExports();
  return watch;
}

export function disposeWatches(): void {
  for (const watch of [...active].reverse()) watch[DISPOSE]();
}
