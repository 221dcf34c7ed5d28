// What is known of a watched object, or of one of Node's resources.
import type { Frame } from "../../errors/stack.js";
import { isObject } from "../../core/objects/properties.js";
import type { PlainStack } from "./stacks.js";
import { SweptSet, weakSet } from "./swept.js";

/** The test that was running. Its verdict is read once the whole file has run. */
export interface TestInfo {
  readonly name: string;
  isExempt: boolean;
}

/** Where, and for whom, something is opened. */
export interface Opening {
  readonly site: PlainStack;
  /** Where the async work was asked for that led to `site`, the latest first. */
  readonly causes: readonly PlainStack[];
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
  /** The headline of its report, after its name. The advice in it may depend on how it was opened. */
  readonly what: string | ((frames: readonly Frame[]) => string);
  /** Asked at the verdict. One that has waited takes no close on trust. */
  isOpen(verdict: { hasWaited: boolean }): boolean;
  /** Whether no verdict needs it to be kept alive. */
  isOver(): boolean;
  /** Whether Node or the runner has opened it for itself. */
  readonly isExempt?: Filter | undefined;
  /** Set if the runtime keeps its object alive while that is open. */
  readonly held?: { weaken(): void };
  /** Its object may close with no call that is hooked, so it has to be asked from time to time. */
  readonly closesUnheard?: boolean;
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
  readonly site: PlainStack;
}

export interface WatchedCall {
  readonly method: string;
  readonly site: PlainStack;
  readonly promise: { readonly isAwaited: boolean; state(): string };
}

/** A use after the end (E0382), or an end under a call that nothing awaits (E0597). */
export interface Misuse {
  readonly code: "E0382" | "E0597";
  readonly name: string;
  readonly opening: Opening;
  readonly method: string;
  readonly site: PlainStack;
  readonly ending: Ending;
  readonly test: TestInfo | undefined;
}

/** The watched objects of one check. It holds only those that may be open. */
export class WatchList {
  /** False once its verdict has been given. */
  isJudging = true;
  readonly misuses: Misuse[] = [];
  readonly groups = new SweptSet<Group>((group) => group.isOver());
  readonly #open = new SweptSet<Watched>((life) => life.isOver() && this.close(life));
  readonly #closed = weakSet<object>();
  #closedLives = new WeakMap<object, Watched>();

  add(life: Watched): void {
    if (this.isJudging) this.#open.add(life);
  }

  /** Lets go of `life`. */
  close(life: Watched): boolean {
    const object = (life.mayReopen || life.mustBeCollected) && life.object;
    if (this.isJudging && isObject(object)) {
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

  /** Forgets all. Work that its check has left running still refers to it. */
  end(): void {
    this.isJudging = false;
    for (const set of [this.groups, this.#open, this.#closed]) set.clear();
    this.#closedLives = new WeakMap();
  }
}

export const isJudged = ({ opening }: Watched): boolean =>
  opening.lists.some(({ isJudging }) => isJudging);

export function close(life: Watched): void {
  for (const list of life.opening.lists) list.close(life);
}
