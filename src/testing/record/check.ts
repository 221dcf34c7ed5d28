// The one kind of check, which serves a call, a test and a file, and which checks hear an event.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import type { Cell } from "../../core/cell.js";
import type { Loan } from "../../core/loan.js";
import { hooks, type Observer } from "../../core/observer.js";
import { noteRunner } from "./authors.js";
import { isOfEarlierFile } from "./files.js";
import type { Recording } from "./recording.js";
import { siteHere, type PlainStack } from "./stacks.js";
import { WatchList, type Opening, type TestInfo } from "./watched.js";

/** The checks of the tests and `track` calls that the running code is inside. */
export const context = new AsyncLocalStorage<readonly Check[]>();

export const running = new Set<Check>();

/** The loans of the locks that have been waited for, with their names. */
export const contended = new Map<Loan, string>();

/** What each emptied cell held, so that a failed assertion can show it. */
export const remains = { of: new WeakMap<Cell, unknown>() };

/** Whether the running code is hidden from the checks of the current file and its tests. */
export const isElsewhere = (): boolean =>
  !!context.getStore()?.[0]?.isIsolated || isOfEarlierFile();

/** What is to be done each time that a check starts. */
export const whenCheckStarts = new Set<() => void>();

export interface CheckOptions {
  /** Whether the running code is its own. By default, that is the code under `run`. */
  readonly isInside?: () => boolean;
  /** Where it records owners and guards. A file's check leaves those to its tests. */
  readonly owners?: Recording;
  /** Set for a test's check, which leaves watched objects to the check of its file. */
  readonly test?: TestInfo;
  /** Whether the checks around it are kept from seeing its values. */
  readonly isIsolated?: boolean;
}

export class Check {
  readonly watched = new WatchList();
  /** Missing once the owners have been judged. */
  owners: Recording | undefined;
  readonly test: TestInfo | undefined;
  readonly isIsolated: boolean;
  readonly isInside: () => boolean;

  /** Starts to listen. */
  constructor({ isInside, owners, test, isIsolated = false }: CheckOptions) {
    this.owners = owners;
    this.test = test;
    this.isIsolated = isIsolated;
    this.isInside = isInside ?? (() => !!context.getStore()?.includes(this));
    running.add(this);
    hooks.observer = observer;
    noteRunner();
    for (const task of whenCheckStarts) task();
  }

  /** Runs the code under test. A test is inside no other check, whatever has started it. */
  run<R>(fn: () => R): R {
    const outer = (!this.isIsolated && !this.test && context.getStore()) || [];
    return context.run([...outer, this], fn);
  }

  /** Stops listening. */
  stop(): void {
    running.delete(this);
    // What its code has left running still refers to it.
    this.owners = undefined;
    if (running.size) return;
    hooks.observer = undefined;
    contended.clear();
  }

  /** Stops, and forgets all that it has heard. */
  end(): void {
    this.stop();
    this.watched.end();
  }
}

const observer: Observer = {
  event(kind, cell, loan, site) {
    for (const { owners, isInside } of running) owners?.add(isInside(), kind, cell, loan, site);
  },
  stored(cell) {
    for (const { owners } of running) owners?.stored(cell);
  },
  emptied(cell, value) {
    remains.of.set(cell, value);
  },
  waiting(cell, root, grant) {
    if (!contended.has(root)) forgetFreeLocks();
    contended.set(root, cell.rules.name);
    // The guard is the waiter's, though it is granted while another task releases.
    return AsyncResource.bind(grant);
  },
};

export function forgetFreeLocks(): void {
  for (const root of contended.keys()) if (!root.attached?.queue) contended.delete(root);
}

/** The lists of the checks that judge what the running code opens. */
export function currentLists(): WatchList[] {
  const lists: WatchList[] = [];
  for (const { test, isInside, watched } of running) if (!test && isInside()) lists.push(watched);
  return lists;
}

/** The test that has started the running code, even if it has ended since, or else the one that is running. */
export function currentTest(): TestInfo | undefined {
  const starter = context.getStore()?.[0]?.test;
  if (starter) return starter;
  for (const { test, isInside } of running) if (test && isInside()) return test;
}

/** The running call, as one that opens something. */
export const openingHere = (causes: readonly PlainStack[] = [], site = siteHere()): Opening => ({
  site,
  causes,
  test: currentTest(),
  lists: currentLists(),
});
