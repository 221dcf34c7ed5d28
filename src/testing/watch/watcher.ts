// Following the objects of one `watch`, from when each is opened to when it ends.
import { AsyncLocalStorage } from "node:async_hooks";
import { capture } from "../../errors/stack.js";
import { isObject } from "../../core/objects/properties.js";
import { nameOf } from "../../core/objects/shapes.js";
import { isThenable } from "../../core/promises.js";
import { ASYNC_DISPOSE, DISPOSE, NODE_ASYNC_DISPOSE, NODE_DISPOSE } from "../../core/symbols.js";
import type { Key } from "../../view/state.js";
import { currentTest, watchingRecordings } from "../listen.js";
import type { Recording } from "../recording.js";
import { chainOf, hasMethodNamed, Patches, type Hook } from "./patches.js";
import { observe, type Observed } from "./promises.js";
import type { Misuse, TestInfo, Watched, WatchedCall } from "./records.js";

export interface WatchRules {
  readonly name?: string | undefined;
  readonly drop: readonly Key[];
  readonly returnedBy: readonly Key[];
  readonly uses: readonly Key[];
  /** Decides at the verdict. `giver` is the object whose method gave it. */
  readonly isClosed?:
    ((object: never, facts: { hasEnded: boolean; giver: unknown }) => unknown) | undefined;
  /** Whether what is opened at `site` is to be left alone. */
  readonly ignores?: (site: Error) => boolean;
  /** Told of each object that is opened. */
  readonly opened?: (object: object) => void;
}

export const DISPOSERS: readonly Key[] = [
  ...new Set([DISPOSE, ASYNC_DISPOSE, NODE_DISPOSE, NODE_ASYNC_DISPOSE]),
];

/** The object whose ending method the running code is part of. That may go on using it. */
const closing = new AsyncLocalStorage<Watched>();

const label = (key: Key) => (typeof key === "symbol" ? `[${key.description}]` : key);

/** For each life, the number of its calls at which those that have settled are next looked for. */
const sweepAt = new WeakMap<Watched, number>();

export class Watcher {
  readonly patches = new Patches();
  readonly #rules: WatchRules;
  readonly #objects = new WeakMap<object, Watched>();
  /** Such as file descriptors. They are forgotten when they end. */
  readonly #primitives = new Map<unknown, Watched>();

  constructor(rules: WatchRules) {
    this.#rules = rules;
  }

  lifeOf(value: unknown): Watched | undefined {
    return isObject(value) ? this.#objects.get(value) : this.#primitives.get(value);
  }

  /** Whether `value` has one of the methods that end an object. */
  canEnd(value: unknown): boolean {
    return [...this.#rules.drop, ...DISPOSERS].some((key) => hasMethodNamed(value, key));
  }

  /** Notes the running call as one that will open an object. Gives nothing if that is left alone. */
  expect(name: string, giver?: unknown): Opening | undefined {
    const site = capture();
    if (this.#rules.ignores?.(site)) return undefined;
    return { name, site, giver, test: currentTest(), recordings: watchingRecordings() };
  }

  /** Reports `promise` as a leak if it gives its object, and nothing ever takes that. */
  expectTaken({ name, site, test, recordings }: Opening, promise: Observed): () => void {
    const isOpen = () => !promise.isAwaited && promise.state() === "fulfilled";
    const advice = "nothing awaited the call that gave it";
    const life: Watched = {
      name: this.#rules.name ?? name,
      site,
      test,
      calls: new Set(),
      isOpen,
      advice,
    };
    for (const { watched } of recordings) watched.add(life);
    return () => recordings.forEach(({ watched }) => watched.delete(life));
  }

  /** Starts a life of `object`, unless it is in one. */
  open(object: unknown, { name, site, giver, test, recordings }: Opening): void {
    const rules = this.#rules;
    const earlier = this.lifeOf(object);
    const isHooked = isObject(object) && this.#hook(object);
    if (earlier && !earlier.ending && !rules.isClosed) return;
    if (earlier) forget(earlier);
    const className = nameOf(object);
    const ways = [...rules.drop, ...rules.returnedBy].map((key) => `${label(key)}()`).join(" or ");
    const isEndable = isHooked || rules.returnedBy.length || rules.isClosed;
    const life: Watched = {
      object,
      name: rules.name ?? (isObject(object) && !className.startsWith("{") ? className : name),
      site,
      test,
      calls: new Set(),
      isOpen: () =>
        rules.isClosed
          ? !rules.isClosed(object as never, { hasEnded: !!life.ending, giver })
          : !life.ending,
      advice: isEndable
        ? ways && `call ${ways}`
        : `it has no ${ways || "dispose"} method that can be watched: check the \`drop\` option`,
    };
    if (isObject(object)) this.#objects.set(object, life);
    else this.#primitives.set(object, life);
    if (isObject(object)) rules.opened?.(object);
    listedIn.set(life, recordings);
    for (const { watched } of recordings) watched.add(life);
  }

  /** Hooks the methods of `object` where they are defined. Says whether one that ends it is hooked. */
  #hook(object: object): boolean {
    const add = (key: Key, hook: (subject: unknown, key: Key) => Hook) => {
      if (!hasMethodNamed(object, key)) return false;
      const holder = chainOf(object).find((link) => Object.hasOwn(link, key)) ?? object;
      // A function of the object's own may be called without it, as pg's `release` is.
      return this.patches.add(holder, key, (self, ...call) =>
        hook(holder === object ? object : self, key)(self, ...call),
      );
    };
    for (const key of this.#rules.uses) add(key, (subject) => this.using(subject, key));
    return [...this.#rules.drop, ...DISPOSERS]
      .map((key) => add(key, (subject) => this.ending(subject, key)))
      .includes(true);
  }

  /** The hook of a method that ends `subject`. */
  ending(subject: unknown, key: Key): Hook {
    return (_, args, proceed) => {
      const life = this.lifeOf(subject);
      if (!life || (life.ending && !this.#hasReopened(life))) return proceed(args);
      const earlier = life.ending;
      const ending = { method: label(key), site: capture() };
      const unawaited = [...life.calls].filter(
        ({ promise }) => !promise.isAwaited && promise.state() === "pending",
      );
      const result = this.#rules.uses.length ? closing.run(life, proceed, args) : proceed(args);
      // It may have ended through another method just now, and even have been given out again.
      if (life.ending !== earlier) return result;
      life.ending = ending;
      for (const call of unawaited) noteMisuse({ ...call, code: "E0597", watched: life, ending });
      if (!this.#rules.isClosed) forget(life);
      if (this.#primitives.get(subject) === life) this.#primitives.delete(subject);
      if (isThenable(result) && result !== subject)
        observe(result, { rejected: () => this.#reopen(life) });
      return result;
    };
  }

  #reopen(life: Watched): void {
    if (this.lifeOf(life.object) !== life) return;
    life.ending = undefined;
    for (const { watched } of listedIn.get(life)!) watched.add(life);
  }

  #hasReopened(life: Watched): boolean {
    try {
      return !!this.#rules.isClosed && life.isOpen();
    } catch {
      // The user's `isClosed` has failed. The verdict will say so; the program must not hear of it.
      return false;
    }
  }

  /** The hook of a method that needs `subject` open. */
  using(subject: unknown, key: Key): Hook {
    return (_, args, proceed) => {
      const life = this.lifeOf(subject);
      if (!life || closing.getStore() === life) return proceed(args);
      const method = label(key);
      if (life.ending && !this.#hasReopened(life)) {
        noteMisuse({ code: "E0382", watched: life, method, site: capture(), ending: life.ending });
        return proceed(args);
      }
      const result = proceed(args);
      if (!isThenable(result) || result === subject) return result;
      const done = () => life.calls.delete(call);
      const call: WatchedCall = {
        method,
        site: capture(),
        promise: observe(result, { fulfilled: done, rejected: done }),
      };
      if (life.calls.add(call).size >= (sweepAt.get(life) ?? 256)) {
        for (const old of life.calls) if (old.promise.state() !== "pending") life.calls.delete(old);
        sweepAt.set(life, 256 + 2 * life.calls.size);
      }
      return result;
    };
  }
}

/** Where, and for whom, an object is opened. */
export interface Opening {
  /** Its name if it has no class. */
  readonly name: string;
  readonly site: Error;
  readonly giver: unknown;
  readonly test: TestInfo | undefined;
  readonly recordings: Recording[];
}

const listedIn = new WeakMap<Watched, Recording[]>();

function forget(life: Watched): void {
  for (const { watched } of listedIn.get(life)!) watched.delete(life);
}

function noteMisuse(misuse: Omit<Misuse, "test">): void {
  const recordings = new Set([...watchingRecordings(), ...listedIn.get(misuse.watched)!]);
  for (const { misuses } of recordings) misuses.push({ ...misuse, test: currentTest() });
}
