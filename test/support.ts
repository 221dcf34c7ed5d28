import { own } from "ownership-ts";
import { onTestFinished } from "vitest";

/** What `fn` throws. Fails the test if it returns. */
export function thrown(fn) {
  try {
    fn();
  } catch (error) {
    return error;
  }
  throw new Error("expected a throw");
}

/** The ownership code of what `fn` throws, or else the name of the error. */
export function codeOf(fn) {
  const error = thrown(fn);
  return error.code ?? error.name;
}

/** A log of drops, and a maker of owners that write their name to it. */
export function dropLog() {
  const dropped = [];
  const resource = (name) =>
    own(
      { name },
      { name, drop: (v) => dropped.push(v.name), clone: (v) => ({ name: `${v.name}'` }) },
    );
  return { dropped, resource };
}

/** The heap in use once the garbage is gone. */
export function liveHeap() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Whether the target of a `WeakRef` is collected. */
export async function isCollected(weak) {
  await new Promise((resolve) => setTimeout(resolve));
  globalThis.gc();
  return weak.deref() === undefined;
}

/** How many steps a property test takes. `STEPS=1000000` gives a long run. */
export const stepsOr = (usual) => Number(process.env.STEPS ?? usual);

/** Collects what the process reports as `event` during this test, in place of the runner. */
export function reportsOf(event) {
  const listeners = process.listeners(event);
  const reported = [];
  process.removeAllListeners(event).on(event, (error) => reported.push(error));
  onTestFinished(() => {
    process.removeAllListeners(event);
    for (const listener of listeners) process.on(event, listener);
  });
  return reported;
}

/** What a promise rejects with. Fails the test if it resolves. */
export const rejection = (promise) =>
  promise.then(
    () => Promise.reject(new Error("expected a rejection")),
    (error) => error,
  );
