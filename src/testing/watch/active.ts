import { DISPOSE } from "../../core/symbols.js";
import { noteRunner } from "../record/authors.js";
import { whenCheckStarts } from "../record/check.js";
import { followConnections, stopFollowingConnections } from "../record/connections.js";
import { noteExports, publishHooks } from "./exports.js";
import { expectCheck } from "./unchecked.js";

/** The watches that have yet to be disposed. */
const active = new Set<Disposable>();

export const isWatching = (): boolean => active.size > 0;

// Before a test can mock them.
noteExports();
whenCheckStarts.add(noteExports);

/** The disposable of a watch of `kinds` whose hooks are in place, and which `stop` takes off. */
export function started(kinds: readonly string[], stop: () => void): Disposable {
  const stopExpecting = expectCheck(kinds);
  const watch = {
    [DISPOSE]() {
      if (!active.delete(watch)) return;
      stop();
      stopExpecting();
      publishHooks();
      if (!active.size) stopFollowingConnections();
    },
  };
  active.add(watch);
  noteRunner();
  followConnections();
  publishHooks();
  return watch;
}

export function disposeWatches(): void {
  for (const watch of [...active].reverse()) watch[DISPOSE]();
}
