import { badArgument, expectOptions } from "../../errors/arguments.js";
import { noSuchMethod } from "../../errors/resources.js";
import { isObject } from "../../core/objects/properties.js";
import type { Callable, Key } from "../../view/state.js";
import type { MethodName } from "../../resource/options.js";
import { started } from "./active.js";
import { hasMethodNamed } from "./patches.js";
import { watchInstances, watchMethod } from "./sources.js";
import { DISPOSERS, Watcher, type WatchRules } from "./watcher.js";

/**
 * The options of {@link watch}, for objects of type `T` that a `G` gives.
 *
 * @group Watching
 */
export interface WatchOptions<T, G = unknown> {
  /** The object's methods that end it. Its dispose symbols always do. */
  drop?: MethodName<T> | readonly MethodName<T>[];
  /** The giver's methods that end the object which is their first argument. */
  returnedBy?: MethodName<G> | readonly MethodName<G>[];
  /**
   * Whether an object is closed, for one that closes itself, is closed by a peer, or reopens. It alone
   * decides. It is also asked while the program runs, to let go of what has closed, so it must only look.
   */
  isClosed?: (object: T) => boolean;
  /**
   * The methods that need the object open. A call after the end is reported as E0382, and an end
   * under a call that nothing awaits as E0597.
   */
  uses?: readonly MethodName<T>[];
  /**
   * An async verdict also reports each object that has been closed and is still in memory, with the
   * chain of references that holds it, as {@link assertCollected} does.
   */
  collected?: boolean;
  /** Its name in reports. By default, that of its class. */
  name?: string;
}

/** What one signature gives: its awaited result, or else its callback's second argument. */
type GivenBy<Args, Result> = [Awaited<Result>] extends [void]
  ? Args extends [...unknown[], (error: never, object: infer T, ...rest: never[]) => unknown]
    ? unknown extends T
      ? never
      : NonNullable<T>
    : never
  : NonNullable<Awaited<Result>>;

/**
 * What the method `F` gives, by any of its last four overloads.
 *
 * @group Watching
 */
export type Given<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
}
  ? GivenBy<A1, R1> | GivenBy<A2, R2> | GivenBy<A3, R3> | GivenBy<A4, R4>
  : never;

const NAMES = "string, symbol or object";
const OPTION_TYPES = {
  drop: NAMES,
  returnedBy: NAMES,
  isClosed: "function",
  uses: "object",
  collected: "boolean",
  name: "string",
};

/** `subject` is what the user has asked to watch. */
function start(subject: string, rules: WatchRules, hook: (watcher: Watcher) => void): Disposable {
  const watcher = new Watcher(rules);
  hook(watcher);
  return started([rules.name ?? subject], () => watcher.patches.restore());
}

/** The names in an option. With `owner`, each must be one of its methods. */
function namesIn(option: string, given: unknown, owner?: [object: object, name: string]): Key[] {
  const names: unknown[] = given === undefined ? [] : Array.isArray(given) ? given : [given];
  return names.map((key) => {
    if (typeof key !== "string" && typeof key !== "symbol")
      badArgument(`options.${option}`, "a method's name, or a list of them", key);
    if (owner && !hasMethodNamed(owner[0], key)) throw noSuchMethod(option, key, owner[1]);
    return key;
  });
}

/**
 * Checks the objects that a method gives, in code that is left as it is. An object counts as given
 * when it is the method's result, what its promise resolves to, or its callback's second argument.
 *
 * Nothing is wrapped in a proxy, and nothing is thrown into the program. What was never closed is
 * reported by {@link assertNoLeaks}, by {@link track} and by the test runners' set-ups.
 *
 * @returns A disposable that puts every method back.
 * @throws `TypeError` for a bad option, or a name that is no method of `target`.
 * @group Watching
 * @example
 * ```ts
 * class Pool {
 *   connect() {
 *     return { query() {}, release() {} };
 *   }
 * }
 * using _watch = watch(Pool.prototype, "connect", { drop: "release", name: "client" });
 * track(() => new Pool().connect().query()).leaks[0].name; // => "client"
 * ```
 */
export function watch<G extends object, K extends MethodName<G>>(
  target: G,
  method: K,
  options?: WatchOptions<Given<G[K]>, G>,
): Disposable;
/**
 * Checks the instances of a class. Each is open from the first call of one of its methods.
 *
 * @returns A disposable that puts every method back.
 * @throws `TypeError` for a bad option, or a name that is no method of the class.
 * @group Watching
 * @example
 * ```ts
 * class Database {
 *   query() {}
 *   close() {}
 * }
 * using _watch = watch(Database, { drop: "close", uses: ["query"] });
 * assertNoLeaks(() => new Database().query()); // throws LeakError
 * ```
 */
export function watch<T extends object>(
  type: abstract new (...args: never[]) => T,
  options?: Omit<WatchOptions<T>, "returnedBy">,
): Disposable;
export function watch(target: unknown, second?: unknown, third?: unknown): Disposable {
  if (!isObject(target)) badArgument("target", "an object or a class", target);
  const method = typeof second === "string" || typeof second === "symbol" ? second : undefined;
  const options = ((method === undefined ? second : third) ?? {}) as WatchOptions<never>;
  expectOptions(options, OPTION_TYPES);
  const { name, isClosed, collected } = options;
  const common = { name, isClosed, collected };

  if (method !== undefined) {
    const giver =
      typeof target === "function" ? target.name : (target.constructor?.name ?? "target");
    if (typeof Reflect.get(target, method) !== "function")
      throw new TypeError(`cannot watch \`${String(method)}\`, which is no method of \`${giver}\``);
    const rules = {
      ...common,
      drop: namesIn("drop", options.drop),
      uses: namesIn("uses", options.uses),
      returnedBy: namesIn("returnedBy", options.returnedBy, [target, giver]),
    };
    return start(`${giver}.${String(method)}()`, rules, (watcher) =>
      watchMethod(watcher, target, method),
    );
  }

  const prototype: unknown = typeof target === "function" && target.prototype;
  if (!isObject(prototype))
    badArgument("target", "a class, or be followed by a method's name", target);
  if (options.returnedBy !== undefined)
    badArgument("options.returnedBy", "left out for a class", options.returnedBy);
  const owner: [object, string] = [prototype, (target as Callable).name];
  const drop = namesIn("drop", options.drop, owner);
  if (!drop.length && !isClosed && !DISPOSERS.some((key) => hasMethodNamed(prototype, key)))
    throw new TypeError(
      `\`${owner[1]}\` has no dispose method: give the \`drop\` or \`isClosed\` option`,
    );
  const rules = { ...common, drop, uses: namesIn("uses", options.uses, owner), returnedBy: [] };
  return start(owner[1], rules, (watcher) => watchInstances(watcher, prototype));
}
