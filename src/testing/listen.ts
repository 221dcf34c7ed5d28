// Which recordings hear an event.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { hooks, type Observer } from "../core/observer.js";
import type { Recording } from "./recording.js";

/** The recordings of the `track` calls that the running code is inside. */
export const context = new AsyncLocalStorage<readonly Recording[]>();

/** Each running recording, with the test of whether the running code is its own. */
const running = new Map<Recording, () => boolean>();

const observer: Observer = {
  event(kind, cell, loan, site) {
    for (const [recording, isInside] of running) recording.add(isInside(), kind, cell, loan, site);
  },
  stored(cell) {
    for (const recording of running.keys()) recording.stored(cell);
  },
  waiting: (_cell, _root, grant) => AsyncResource.bind(grant),
};

/** Starts a recording, and returns the function that stops it. */
export function listen(recording: Recording, isInside: () => boolean): () => void {
  running.set(recording, isInside);
  hooks.observer = observer;
  return () => {
    running.delete(recording);
    if (!running.size) hooks.observer = undefined;
  };
}
