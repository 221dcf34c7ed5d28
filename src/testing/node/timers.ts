// Timeouts and intervals, whether they are asked of Node or of a DOM's `window`.
import type { Frame } from "../../errors/stack.js";
import { trace, unmappedFramesOf } from "../record/places.js";
import { Held, leave } from "../record/tidy.js";
import type { Opening, Watched } from "../record/watched.js";
import { domEntryOf, isOwnTimer } from "./exemptions.js";
import { cameThrough, follow, type RuntimeKind } from "./handles.js";
import { isTimer, type Timer } from "./internals.js";
import { listen } from "./resources.js";

/** jsdom makes an interval of timeouts. */
const repeats = (timer: Timer, opening: Opening) =>
  timer._repeat !== null ||
  !!domEntryOf(trace(opening, unmappedFramesOf).frames)?.name.endsWith("setInterval");

const isPromised = (frames: readonly Frame[]) => cameThrough(frames, /^node:timers\/promises$/);

const timers = (wantsRepeats: boolean, advice: RuntimeKind<Timer>["advice"]) => (name: string) => {
  const kind: RuntimeKind<Timer> = {
    advice,
    isExempt: isOwnTimer,
    isOver: (timer) => timer._destroyed,
    isLeak: (timer) => timer.hasRef(),
  };
  // A timer that has fired is announced again by `refresh`.
  const lives = new WeakMap<Timer, Watched>();
  const hear = (timer: object, open: () => Opening) => {
    // One that starts without a ref is Node's own.
    if (!isTimer(timer) || !timer.hasRef() || repeats(timer, open()) !== wantsRepeats) return;
    if (lives.has(timer)) leave(lives.get(timer)!);
    lives.set(timer, follow(kind, name, new Held(timer), open()));
  };
  return listen({ types: ["Timeout"], hear });
};

export const intervals = timers(true, (frames) =>
  isPromised(frames) ? "leave its loop, or abort its `signal`" : "call clearInterval()",
);

export const timeouts = timers(false, (frames) =>
  isPromised(frames) ? "give it a `signal`, and abort that" : "call clearTimeout()",
);
