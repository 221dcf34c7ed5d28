// Which recordings hear an event.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import type { Loan } from "../core/loan.js";
import { hooks, type Observer } from "../core/observer.js";
import type { Recording } from "./recording.js";
import type { TestInfo } from "./watch/records.js";

/** The recordings of the tests and `track` calls that the running code is inside. */
export const context = new AsyncLocalStorage<readonly Recording[]>();

export const isIsolated = (): boolean => !!context.getStore()?.[0]?.isolated;

export interface Listener {
  /** Whether the running code is the recording's own. */
  readonly isInside: () => boolean;
  /** Set for a test's check, which leaves watched objects to the check of its file. */
  readonly test?: TestInfo;
  /** Set for the check of a file. */
  readonly isOnlyForWatched?: boolean;
}

const running = new Map<Recording, Listener>();

/** The loans of the locks that have been waited for, with their names. */
export const contended = new Map<Loan, string>();

const observer: Observer = {
  event(kind, cell, loan, site) {
    for (const [recording, { isInside, isOnlyForWatched }] of running)
      if (!isOnlyForWatched) recording.add(isInside(), kind, cell, loan, site);
  },
  stored(cell) {
    for (const [recording, { isOnlyForWatched }] of running)
      if (!isOnlyForWatched) recording.stored(cell);
  },
  waiting(cell, root, grant) {
    if (!contended.has(root))
      for (const old of contended.keys()) if (!old.attached?.queue) contended.delete(old);
    contended.set(root, cell.rules.name);
    // The guard is the waiter's, though it is granted while another task releases.
    return AsyncResource.bind(grant);
  },
};

/** Starts a recording, and returns the function that stops it. */
export function listen(recording: Recording, listener: Listener): () => void {
  running.set(recording, listener);
  hooks.observer = observer;
  return () => {
    running.delete(recording);
    if (running.size) return;
    hooks.observer = undefined;
    contended.clear();
  };
}

/** The recordings that judge a watched object which the running code opens. */
export const watchingRecordings = (): Recording[] =>
  [...running].flatMap(([recording, { isInside, test }]) => (!test && isInside() ? recording : []));

export const currentTest = (): TestInfo | undefined =>
  [...running.values()].find(({ test, isInside }) => test && isInside())?.test;
