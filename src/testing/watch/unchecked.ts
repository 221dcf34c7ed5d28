// A watch only records. If no check ever runs under it, the process says so as it ends.
import fs from "node:fs";
import vm from "node:vm";
import { running, whenCheckStarts } from "../record/check.js";
import { blindLine } from "../record/hooks.js";

/** What the watches are for that have yet to see a check. */
const unchecked = new Set<readonly string[]>();

const CAUSE =
  "no check has run under the watch. Load the set-up for your test runner, or call assertNoLeaks()";

function ownershipWatchWasIdle(): void {
  if (!unchecked.size) return;
  // A worker's stream may not be written out any more.
  fs.writeSync(2, blindLine(new Set([...unchecked].flat()), CAUSE));
  unchecked.clear();
}

/** Jest gives each file a copy of `process`, which has no events. */
const realProcess = () => vm.runInThisContext?.("process") as NodeJS.Process | undefined;

interface VitestGlobal {
  __vitest_worker__?: { onCleanup?(listener: () => void): void };
}

/** Expects a check under a watch of `kinds`, until the result is called. */
export function expectCheck(kinds: readonly string[]): () => void {
  if (running.size || !kinds.length) return () => {};
  const host = realProcess();
  const onCheck = () => {
    whenCheckStarts.delete(onCheck);
    unchecked.delete(kinds);
    if (!unchecked.size) host?.off("exit", ownershipWatchWasIdle);
  };
  unchecked.add(kinds);
  whenCheckStarts.add(onCheck);
  // The listener may be that of an earlier file's copy of this module.
  if (!host?.listeners("exit").some(({ name }) => name === ownershipWatchWasIdle.name))
    host?.on("exit", ownershipWatchWasIdle);
  // Vitest kills its workers.
  (globalThis as VitestGlobal).__vitest_worker__?.onCleanup?.(ownershipWatchWasIdle);
  return () => whenCheckStarts.delete(onCheck);
}
