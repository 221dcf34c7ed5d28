import type { TSESTree } from "@typescript-eslint/utils";
import type { Action } from "../../errors/messages.js";
import type { Place } from "./place.js";
import { contains, type Node } from "../syntax/estree.js";
import type { Destructor } from "../types/types.js";

/** A `"check"` needs the handle alive and ends no borrow. A `"dispose"` is a drop that may repeat. A
 * `"peek"` is allowed after a drop, but not after a move.
 */
export type Use = Action | "check" | "dispose" | "peek";

/** What happens at one step of a function. */
export type Event =
  /** The handle in `place` is used. */
  | {
      kind: "access";
      place: Place;
      action: Use;
      /** Set for a drop by a method of the view, which has not happened if that fails. */
      byCall?: Destructor;
    }
  /** `place` gets a new value, with the loans of `sources`: as they are, or to borrow from. */
  | { kind: "assign"; place: Place; sources: Place[]; derived: boolean }
  /** The container in `place` gets the loans of `sources`, beside those that it has. */
  | { kind: "store"; place: Place; sources: Place[] }
  /** Other code may have assigned to the fields of `place`. */
  | { kind: "forget"; place: Place }
  /** An `await` or a `yield`, at which other code may assign to any field. */
  | { kind: "pause"; place?: undefined }
  /** What has just run may throw, to a `catch` of this function if it is `caught`. */
  | { kind: "throw"; caught: boolean; place?: undefined }
  /** Other code has what is in `place`, and may release or drop it. */
  | { kind: "escape"; place: Place }
  /** The program looks at the `state` of `place`, so it knows more than the analysis. */
  | { kind: "test"; place: Place }
  | { kind: "return"; place: Place; promise: boolean }
  /** Control leaves `block`, and the scopes in it end. */
  | { kind: "exit"; block: Node; place?: undefined }
  /** A `return` or a `throw`. */
  | { kind: "leave"; place?: undefined }
  /** `"stop"` has no successor, and `"end"` is where every path out of the function arrives. */
  | { kind: "pass" | "stop" | "end"; place?: undefined };

export type Step = Event & {
  readonly node: Node;
  readonly next: Step[];
  readonly previous: Step[];
};
export type Access = Extract<Step, { kind: "access" }>;

/** A borrow of `place`, first held by what `start` assigns to. */
export interface Loan {
  readonly place: Place;
  /**
   * A `"view"` conflicts with nothing, but must not outlive `place`. Nor does a `"call"`, which is
   * work in progress, except that `place` is not to be dropped before anything has waited for it.
   */
  readonly mode: "shared" | "mutable" | "view" | "call";
  /** A guard lasts until its release, and any other loan until its last use. */
  readonly guard: boolean;
  readonly start: Step;
}

/** A guard, an owner with a destructor or a disposable, which the function has to end or pass on. */
export interface Debt {
  /** A `"close"` is owed for a resource that has no dispose method. */
  readonly what: "guard" | "close" | Destructor;
  readonly node: Node;
  /** The assignment that keeps it. With none, it was thrown away. */
  readonly start?: Step;
  readonly closers?: readonly string[];
  /** It is a disposable that has nothing to do with handles. */
  readonly disposable?: boolean;
  /** Only some branches of its expression owe. */
  readonly maybe?: boolean;
}

/** An operation that is wrong whatever came before it. */
export interface Fault {
  readonly kind: "move out" | "partial move" | "sync drop" | "removal";
  readonly node: Node;
  /** What it is done to, unless that is a temporary. */
  readonly place: Place | undefined;
}

/** A view that is given to `callee`, which needs the real object. */
export interface Exposure {
  readonly node: Node;
  readonly callee: string;
  /** The variable that it is in, unless that always stands for the same view. */
  readonly variable: Place | undefined;
}

/** A handle that is compared by its identity, where its contents are surely meant. */
export interface Comparison {
  readonly node: Node;
  readonly isText: boolean;
  /** The `===` or `!==`. With none, it is a key, or is searched or switched on. */
  readonly operation?: TSESTree.BinaryExpression;
}

/** Whether `step` gives `place` another value, or may. */
export function overwrites(step: Step, place: Place): boolean {
  if (step.kind === "assign") return place.isIn(step.place) || place.key === step.place;
  if (place.stable || place.filled || !place.parent) return false;
  return step.kind === "pause" || (step.kind === "forget" && place.parent.isIn(step.place));
}

const ENDS = ["move", "drop", "dispose", "release"] as const;

export const isEnding = (use: Use): boolean => ENDS.some((end) => end === use);

/** Whether `step` moves, drops or releases what is in its place. */
export const consumes = (step: Step): step is Access & { action: (typeof ENDS)[number] } =>
  step.kind === "access" && isEnding(step.action);

/** Whether `step` ends what is in `place`, or leaves that to other code. */
export function settles(step: Step, place: Place): boolean {
  if (step.kind === "assign") return !step.derived && step.sources.includes(place);
  return step.place === place && (consumes(step) || step.kind === "escape" || step.kind === "test");
}

/** Whether `step` needs its handle alive. To release or dispose twice does no harm. */
export const needsHandle = (step: Step): step is Access =>
  step.kind === "access" && step.action !== "release" && step.action !== "dispose";

/** The places whose handles `step` needs. */
function usedBy(step: Step): Place[] {
  if ("sources" in step) return step.sources;
  return step.kind === "return" || needsHandle(step) ? [step.place] : [];
}

/**
 * Visits each step that can follow `start` once, nearest first, and goes on past those for which
 * `visit` is true, or to the steps that it gives.
 */
export function explore(
  start: Step,
  visit: (step: Step) => boolean | Step[],
  seen = new Set<Step>(),
): void {
  const queue = [...start.next];
  for (const step of queue) {
    if (seen.has(step)) continue;
    seen.add(step);
    const onward = visit(step);
    if (onward) queue.push(...(onward === true ? step.next : onward));
  }
}

/** One function, reduced to what it does with handles. */
export class Flow {
  readonly steps: Step[] = [];
  readonly loans: Loan[] = [];
  readonly debts: Debt[] = [];
  /** Owners that get a second name, or are passed as owners, without `move()`. */
  readonly aliases: { node: Node; place: Place; passed: boolean }[] = [];
  /** Writes through shared references and immutable owners. */
  readonly refusals: (Access & { immutable: boolean })[] = [];
  readonly faults: Fault[] = [];
  readonly exposures: Exposure[] = [];
  readonly comparisons: Comparison[] = [];
  /** The `===` and `!==` between views that come from different handles. */
  readonly viewComparisons: TSESTree.BinaryExpression[] = [];
  /** What makes a second owner of one object, or a second lock. */
  readonly seconds: { node: Node; what: "owner" | "lock" }[] = [];
  /** The promises that are returned, without `await`, from under what `place` holds. */
  readonly lateReturns: { node: Node; place: Place }[] = [];
  /** The members of `this` that it names. `this` itself is among them if it is given away. */
  readonly members = new Set<string>();

  readonly #mentions = new Map<Place, Step[]>();
  readonly #live = new Map<Place, Set<Step>>();

  constructor(readonly node: Node) {}

  add(event: Event, node: Node): Step {
    const step: Step = Object.assign(event, { node, next: [], previous: [] });
    this.steps.push(step);
    for (const named of "sources" in step ? step.sources : [step.place]) {
      for (let place = named; place; place = place.parent) {
        if (!this.#mentions.get(place)?.push(step)) this.#mentions.set(place, [step]);
      }
    }
    return step;
  }

  /** The steps that do something with what is in `place` or in its fields. */
  mentions(place: Place): readonly Step[] {
    return this.#mentions.get(place) ?? [];
  }

  /**
   * The steps after which the present value of `place` may still be used. The checks go no further
   * than this, so their cost grows with how long values live and not with the function.
   */
  liveAfter(place: Place): ReadonlySet<Step> {
    let live = this.#live.get(place);
    if (live) return live;
    this.#live.set(place, (live = new Set()));
    const uses = this.mentions(place).filter((step) => usedBy(step).length || consumes(step));
    const queue = uses.flatMap((use) => use.previous);
    for (const step of queue) {
      if (live.has(step)) continue;
      if (
        place.extent &&
        step.kind !== "pass" &&
        step.kind !== "leave" &&
        !contains(place.extent, step.node)
      )
        continue;
      live.add(step);
      if (!overwrites(step, place)) queue.push(...step.previous);
    }
    return live;
  }

  /** The nearest use after `start` of the present value of `place`. */
  nextUse(start: Step, place: Place): Step | undefined {
    const live = this.liveAfter(place);
    let found: Step | undefined;
    explore(start, (step) => {
      const isPeek = step.kind === "access" && step.action === "peek";
      if (!isPeek && usedBy(step).some((used) => used.isIn(place))) found ??= step;
      return !found && live.has(step) && !overwrites(step, place);
    });
    return found;
  }
}
