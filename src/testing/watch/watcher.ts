// Following the objects of one `watch`, from when each is opened to when it ends.
import { AsyncLocalStorage } from "node:async_hooks";
import { isObject } from "../../core/objects/properties.js";
import { nameOf } from "../../core/objects/shapes.js";
import { isThenable } from "../../core/promises.js";
import { ASYNC_DISPOSE, DISPOSE, NODE_ASYNC_DISPOSE, NODE_DISPOSE } from "../../core/symbols.js";
import type { Key } from "../../view/state.js";
import { currentLists, currentTest } from "../record/check.js";
import { siteHere } from "../record/stacks.js";
import { SweptSet } from "../record/swept.js";
import { enter, leave } from "../record/tidy.js";
import type { Filter, Misuse, Opening, Watched, WatchedCall } from "../record/watched.js";
import { hasMethodNamed, holderOf, Patches, type Hook } from "./patches.js";
import { observe, type Observed } from "./promises.js";

export interface WatchRules {
  readonly name?: string | undefined;
  readonly drop: readonly Key[];
  readonly returnedBy: readonly Key[];
  readonly uses: readonly Key[];
  /** The user's question, which alone decides. */
  readonly isClosed?: ((object: never) => unknown) | undefined;
  readonly collected?: boolean | undefined;
  /** Gives the question whether `object` has closed in some other way. `giver` has given it. */
  readonly otherEnd?: ((object: never, giver: never) => () => unknown) | undefined;
  /** Tells what a mock has given from the real thing. */
  readonly isReal?: ((object: never) => unknown) | undefined;
  /** How to close it, if that is not by `drop` or `returnedBy`. */
  readonly advice?: string | undefined;
  readonly isExempt?: Filter;
}

export const DISPOSERS: readonly Key[] = [
  ...new Set([DISPOSE, ASYNC_DISPOSE, NODE_DISPOSE, NODE_ASYNC_DISPOSE]),
];

/** The life whose ending method the running code is part of. That may go on using its object. */
const closing = new AsyncLocalStorage<WeakRef<Watched>>();

const label = (key: Key) => (typeof key === "symbol" ? `[${key.description}]` : key);

/** The call that gives an object. */
export interface Giving {
  /** The object's name if it has no class. */
  readonly name: string;
  readonly giver?: unknown;
  readonly opening: Opening;
}

export class Watcher {
  readonly patches = new Patches();
  readonly #objects = new WeakMap<object, Watched>();
  /** Such as file descriptors. They are forgotten when they end. */
  readonly #primitives = new Map<unknown, Watched>();

  constructor(readonly rules: WatchRules) {}

  lifeOf(value: unknown): Watched | undefined {
    return isObject(value) ? this.#objects.get(value) : this.#primitives.get(value);
  }

  /** Whether `value` has one of the methods that end an object. */
  canEnd(value: unknown): boolean {
    return [...this.rules.drop, ...DISPOSERS].some((key) => hasMethodNamed(value, key));
  }

  /** Stands for the object that `promise` gives, until that has been taken from it. */
  expectTaken({ name, opening }: Giving, promise: Observed): () => void {
    const isUntaken = () => !promise.isAwaited && promise.takeIfFulfilled();
    const life: Watched = {
      name: this.rules.name ?? name,
      opening,
      what: "was never closed: nothing awaited the call that gave it",
      // Only a verdict that waits gets to see the object, which may be a mock's.
      isOpen: ({ hasWaited }) => isUntaken() && (hasWaited || !this.rules.isReal),
      isOver: () => !isUntaken() && (promise.isAwaited || promise.state() === "rejected"),
      closesUnheard: true,
      isExempt: this.rules.isExempt,
    };
    enter(life);
    return () => leave(life);
  }

  /** Starts a life of `object`, unless it is in one. */
  open(object: unknown, { name, giver, opening }: Giving): void {
    const { rules } = this;
    if (rules.isReal && !rules.isReal(object as never)) return;
    const earlier = this.lifeOf(object);
    const isHooked = isObject(object) && this.hookMethodsOf(object);
    if (earlier && !earlier.ending && !rules.isClosed) return;
    if (earlier) leave(earlier);
    const className = nameOf(object);
    const hasOtherEnd = rules.otherEnd?.(object as never, giver as never);
    const isOpen = () =>
      rules.isClosed ? !rules.isClosed(object as never) : !life.ending && !hasOtherEnd?.();
    const life: Watched = {
      object,
      name: rules.name ?? (isObject(object) && !className.startsWith("{") ? className : name),
      opening,
      what: `was never closed${adviceFor(rules, isHooked)}`,
      isOpen,
      isOver: () => answerOf(isOpen) === false,
      isExempt: rules.isExempt,
      closesUnheard: !!(rules.isClosed ?? rules.otherEnd),
      mayReopen: !!rules.isClosed,
      mustBeCollected: !!rules.collected,
    };
    if (isObject(object)) this.#objects.set(object, life);
    else this.#primitives.set(object, life);
    enter(life);
  }

  /** Hooks the methods of `object` where they are defined. Says whether one that ends it is hooked. */
  hookMethodsOf(object: object): boolean {
    const add = (key: Key, role: "using" | "ending") => {
      if (!hasMethodNamed(object, key)) return false;
      const holder = holderOf(object, key) ?? object;
      return this.patches.add(holder, key, this.#hookOn(holder === object && object, key, role));
    };
    for (const key of this.rules.uses) add(key, "using");
    return [...this.rules.drop, ...DISPOSERS].map((key) => add(key, "ending")).includes(true);
  }

  /**
   * A function of the object's `own` may be called without it, as pg's `release` is. This stands apart,
   * so that the hook of a prototype does not keep its first object alive.
   */
  #hookOn(own: object | false, key: Key, role: "using" | "ending"): Hook {
    return (self, ...call) => this[role](own || self, key)(self, ...call);
  }

  /** The hook of a method that ends `subject`. */
  ending(subject: unknown, key: Key): Hook {
    return (_, args, proceed) => {
      const life = this.lifeOf(subject);
      if (!life) return proceed(args);
      const earlier = life.ending;
      if (earlier && !this.#hasReopened(life)) {
        const result = proceed(args);
        // Another way to end it has worked, so it stays ended also if the first then fails.
        if (earlier.method !== label(key) && !isThenable(result)) life.ending = { ...earlier };
        return result;
      }
      const ending = { method: label(key), site: siteHere() };
      const unawaited = [...(life.calls ?? [])].filter(
        ({ promise }) => !promise.isAwaited && promise.state() === "pending",
      );
      const result = this.rules.uses.length
        ? closing.run(new WeakRef(life), proceed, args)
        : proceed(args);
      // It may have ended through another method just now, and even have been given out again.
      if (life.ending !== earlier) return result;
      life.ending = ending;
      for (const { method, site } of unawaited) noteMisuse(life, { code: "E0597", method, site });
      if (life.isOver()) leave(life);
      if (this.#primitives.get(subject) === life) this.#primitives.delete(subject);
      if (isThenable(result) && result !== subject)
        observe(result, { rejected: () => life.ending === ending && this.#reopen(life) });
      return result;
    };
  }

  #reopen(life: Watched): void {
    if (this.lifeOf(life.object) !== life) return;
    life.ending = undefined;
    enter(life);
  }

  #hasReopened(life: Watched): boolean {
    const isOpen = !!this.rules.isClosed && answerOf(() => life.isOpen({ hasWaited: false }));
    if (isOpen) enter(life);
    return !!isOpen;
  }

  /** The hook of a method that needs `subject` open. */
  using(subject: unknown, key: Key): Hook {
    return (_, args, proceed) => {
      const life = this.lifeOf(subject);
      if (!life || closing.getStore()?.deref() === life) return proceed(args);
      const method = label(key);
      if (life.ending && !this.#hasReopened(life)) {
        noteMisuse(life, { code: "E0382", method, site: siteHere() });
        return proceed(args);
      }
      const result = proceed(args);
      if (!isThenable(result) || result === subject) return result;
      life.calls ??= new SweptSet(hasSettled);
      const { calls } = life;
      const done = () => calls.delete(call);
      const call: WatchedCall = {
        method,
        site: siteHere(),
        promise: observe(result, { fulfilled: done, rejected: done }),
      };
      calls.add(call);
      return result;
    };
  }
}

const hasSettled = ({ promise }: WatchedCall) => promise.state() !== "pending";

/** If the user's `isClosed` fails, the verdict will say so. The program must not hear of it. */
function answerOf(question: () => boolean): boolean | undefined {
  try {
    return question();
  } catch {
    return undefined;
  }
}

function adviceFor(
  { advice, drop, returnedBy, isClosed, otherEnd }: WatchRules,
  isHooked: boolean,
): string {
  if (advice) return `: ${advice}`;
  const ways = [...drop, ...returnedBy].map((key) => `${label(key)}()`).join(" or ");
  if (isHooked || returnedBy.length || isClosed || otherEnd) return ways && `: call ${ways}`;
  return `: it has no ${ways || "dispose"} method that can be watched: check the \`drop\` option`;
}

function noteMisuse(life: Watched, call: Pick<Misuse, "code" | "method" | "site">): void {
  const { name, opening, ending } = life;
  const misuse = { ...call, name, opening, ending: ending!, test: currentTest() };
  for (const { misuses } of new Set([...currentLists(), ...opening.lists])) misuses.push(misuse);
}
