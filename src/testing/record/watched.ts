// What is known of a watched object, or of one of Node's resources.
import type { Frame } from "../../errors/stack.js";
import { isObject } from "../../core/objects/properties.js";
import { flatten } from "./places.js";
import { SweptSet, weakSet } from "./swept.js";

/** The test that was running. Its verdict is read once the whole file has run. */
export interface TestInfo {
  readonly name: string;
  isExempt: boolean;
}

/** Where, and for whom, something is opened. */
export interface Opening {
  readonly site: Error;
  /** Where the async work was asked for that led to `site`, the latest first. */
  readonly causes: readonly Error[];
  readonly test: TestInfo | undefined;
  /** Those of the checks that will judge it. */
  readonly lists: readonly WatchList[];
}

/** Picks findings out by the frames that led to them. */
export type Filter = (finding: { name: string; frames: readonly Frame[] }) => boolean;

/** One life of a watched object, from when it was given out. */
export interface Watched {
  /** Lives with the same object are one finding. It is missing while nothing has taken the object. */
  readonly object?: unknown;
  readonly name: string;
  readonly opening: Opening;
  /** The headline of its report, after its name. */
  readonly what: string;
  /** Asked at the verdict. One that has waited takes no close on trust. */
  isOpen(verdict: { hasWaited: boolean }): boolean;
  /** Whether no verdict needs it to be kept alive. */
  isOver(): boolean;
  /** Whether Node or the runner has opened it for itself. */
  readonly isExempt?: Filter | undefined;
  /** It may open again, so it is followed weakly once it is over. */
  readonly mayReopen?: boolean;
  /** It is followed weakly once it is over, and then has to be collected. */
  readonly mustBeCollected?: boolean;
  /** It is no leak if it is garbage, so only a verdict that can collect judges it. */
  readonly mayBeGarbage?: boolean;

  /** The call that has ended it. */
  ending?: Ending | undefined;
  /** The calls of its `uses` that may be pending. */
  calls?: Set<WatchedCall>;
}

/** Lives that are worked out only at the verdict. */
export interface Group {
  livesIn(list: WatchList): Watched[];
  isOver(): boolean;
}

export interface Ending {
  readonly method: string;
  readonly site: Error;
}

export interface WatchedCall {
  readonly method: string;
  readonly site: Error;
  readonly promise: { readonly isAwaited: boolean; state(): string };
}

/** A use after the end (E0382), or an end under a call that nothing awaits (E0597). */
export interface Misuse {
  readonly code: "E0382" | "E0597";
  readonly name: string;
  readonly opening: Opening;
  readonly method: string;
  readonly site: Error;
  readonly ending: Ending;
  readonly test: TestInfo | undefined;
}

/** The watched objects of one check. It holds only those that may be open. */
export class WatchList {
  readonly misuses: Misuse[] = [];
  readonly groups = new SweptSet<Group>((group) => group.isOver());
  readonly #open = new SweptSet<Watched>((life) => life.isOver() && this.close(life));
  readonly #closed = weakSet<object>();
  readonly #closedLives = new WeakMap<object, Watched>();

  add(life: Watched): void {
    this.#open.add(life);
  }

  /** Lets go of `life`. */
  close(life: Watched): boolean {
    const { object } = life;
    if (isObject(object) && (life.mayReopen || life.mustBeCollected)) {
      if (!this.#closedLives.has(object)) this.#closed.add(new WeakRef(object));
      this.#closedLives.set(object, life);
    }
    return this.#open.delete(life);
  }

  /** Every life that is still in memory. */
  lives(): Watched[] {
    const closed = [...this.#closed].flatMap((weak) => this.#closedLives.get(weak.deref()!) ?? []);
    return [...closed, ...this.#open, ...[...this.groups].flatMap((group) => group.livesIn(this))];
  }

  /** Lets go of all that would keep a closed object in memory. */
  letGo(): void {
    this.#open.sweep();
    for (const { opening, calls } of this.#open) {
      [opening.site, ...opening.causes].forEach(flatten);
      for (const { site } of calls ?? []) flatten(site);
    }
    for (const { opening, site, ending } of this.misuses)
      [opening.site, site, ending.site].forEach(flatten);
  }
}

/** Enters `life` in the checks under which it was opened. */
export function enter(life: Watched): void {
  for (const list of life.opening.lists) list.add(life);
}

export function close(life: Watched): void {
  for (const list of life.opening.lists) list.close(life);
}
