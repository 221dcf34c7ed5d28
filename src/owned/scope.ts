import { badArgument, expectFunction } from "../errors/arguments.js";
import { needsAsyncDrop, scopeHasEnded } from "../errors/messages.js";
import { asyncDisposeOf, disposeOf } from "../core/destructor.js";
import { nameOf } from "../core/objects/shapes.js";
import { isThenable, NativePromise } from "../core/promises.js";
import { runSteps, runStepsAsync, type Step } from "../core/steps.js";

/**
 * What {@link scope} gives to its callback.
 *
 * @group Ownership
 */
export interface Scope {
  /**
   * Has `item`, an owner, a guard or any disposable, end with the scope, and returns it.
   * Like `using`, it takes `null` and `undefined`.
   *
   * @throws E0597 if the scope has ended.
   * @rust `let x = item;`
   */
  add<T extends Disposable | AsyncDisposable | null | undefined>(item: T): T;
}

/**
 * `using`, for code and runtimes without it. What `fn` adds is dropped in reverse order when it
 * returns or throws. If it returns a promise, that and each async destructor are awaited.
 *
 * @throws E0597 if an owner's scope ends under a guard. Errors chain as `SuppressedError`.
 * @rust `{ … }`
 * @group Ownership
 * @example
 * ```ts
 * const dropped: string[] = [];
 * scope((s) => {
 *   s.add(own("a", { drop: (v) => dropped.push(v) }));
 *   s.add(own("b", { drop: (v) => dropped.push(v) }));
 * });
 * dropped; // => ["b", "a"]
 * ```
 */
export function scope<R>(fn: (scope: Scope) => R): R {
  expectFunction("fn", fn);
  const stack: ((options: { async: boolean }) => unknown)[] = [];
  let open = true;

  const add: Scope["add"] = (item) => {
    if (!open) throw scopeHasEnded();
    if (item === null || item === undefined) return item;
    const sync = disposeOf(item);
    if (!sync && !asyncDisposeOf(item))
      badArgument("item", "an owner, a guard or a disposable", item);
    stack.push(({ async }) => {
      const destructor = (async && asyncDisposeOf(item)) || sync;
      if (!destructor) throw needsAsyncDrop(nameOf(item));
      return destructor.call(item);
    });
    return item;
  };
  const close = (options: { async: boolean }): Step[] => {
    open = false;
    return stack.reverse().map((end) => () => end(options));
  };

  let result = undefined as R;
  const errors: unknown[] = [];
  try {
    result = fn({ add });
    if (isThenable(result)) {
      return NativePromise.resolve(result).then(
        (value) => runStepsAsync(close({ async: true })).then(() => value),
        (error: unknown) => runStepsAsync(close({ async: true }), [error]),
      ) as R;
    }
  } catch (error) {
    errors.push(error);
  }
  runSteps(close({ async: false }), errors);
  return result;
}
