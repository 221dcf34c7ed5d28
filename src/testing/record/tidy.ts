// Entering a life in its checks, and letting go of its object as soon as that has closed.
//
// A `WeakRef` keeps its target until the running turn ends, so a loop would keep all that it has closed.
// An object is therefore held strongly at first, and its life is looked at when the turn is over.
import { asyncHook, guarded } from "./hooks.js";
import { atEndOfTurn } from "./pause.js";
import { SweptSet } from "./swept.js";
import { close, isJudged, type Watched } from "./watched.js";

/** An object that the runtime keeps alive for as long as it is open, so that its life need not. */
export class Held<T extends object> {
  #held: { deref(): T | undefined };

  constructor(object: T) {
    this.#held = { deref: () => object };
  }

  /** Missing once it is garbage. */
  get object(): T | undefined {
    return this.#held.deref();
  }

  weaken(): void {
    const { object } = this;
    if (object) this.#held = new WeakRef(object);
  }
}

function closeIfDone(life: Watched): boolean {
  const isDone = !isJudged(life) || life.isOver();
  if (isDone) close(life);
  return isDone;
}

/** The lives of this turn. */
const recent = new SweptSet<Watched>(closeIfDone);
/** Those that have to hold their object, and are not told when it closes. They take turns to be asked. */
const unheard = new Set<Watched>();
const MOST_QUESTIONS = 32;

let isDue = false;

function look(life: Watched): void {
  unheard.delete(life);
  if (closeIfDone(life)) return;
  if (life.held) life.held.weaken();
  else if (life.closesUnheard) unheard.add(life);
}

function tidy(): void {
  const lives = new Set(recent);
  recent.clear();
  const most = lives.size + MOST_QUESTIONS;
  for (const life of unheard) if (lives.add(life).size >= most) break;
  lives.forEach(guarded("some objects", look));
  if (unheard.size) activity.enable();
  else activity.disable();
  isDue = false;
}

function tidySoon(): void {
  if (isDue) return;
  isDue = true;
  atEndOfTurn(tidy);
}

/** A turn that starts async work may have closed something. An idle process is left alone. */
const activity = asyncHook({
  init(_id, type) {
    if (type !== "PROMISE") tidySoon();
  },
});

/** Enters `life` in the checks under which it was opened. */
export function enter(life: Watched): void {
  if (!isJudged(life)) return;
  for (const list of life.opening.lists) list.add(life);
  recent.add(life);
  tidySoon();
}

/** Lets go of `life`, which is known to have ended. */
export function leave(life: Watched): void {
  recent.delete(life);
  unheard.delete(life);
  close(life);
}

/** Lets go of all that has closed, now. */
export function tidyAll(): void {
  for (const life of [...recent, ...unheard]) look(life);
  recent.clear();
}
