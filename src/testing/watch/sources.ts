// The two places where watched objects come from: a method that gives them, and a class.

import { fieldOf, isObject } from "../../core/objects/properties.js";
import { nameOf } from "../../core/objects/shapes.js";
import { isThenable } from "../../core/promises.js";
import { INSPECT } from "../../core/symbols.js";
import type { Callable, Key } from "../../view/state.js";
import { openingHere } from "../record/check.js";
import { enter } from "../record/tidy.js";
import { beforeCall, keepRemovable } from "./callbacks.js";
import { chainOf, hasMethodNamed, type Hook } from "./patches.js";
import { observe } from "./promises.js";
import { DISPOSERS, type Watcher } from "./watcher.js";

function hookOrRefuse({ patches }: Watcher, target: object, key: Key, hook: Hook): void {
  if (patches.add(target, key, hook)) return;
  patches.restore();
  throw new TypeError(
    `cannot watch \`${String(key)}\`, which is read-only, as the exports of an ES module are: watch a class or a prototype`,
  );
}

/** Watches what `target[method]` gives: as its result, through a promise, or to a callback. */
export function watchMethod(watcher: Watcher, target: object, method: Key): void {
  const { rules } = watcher;
  const isSubject = (value: unknown) =>
    isObject(value) || (value != null && rules.returnedBy.length > 0);

  hookOrRefuse(watcher, target, method, (giver, args, proceed) => {
    const giving = { name: `${String(method)}()`, giver, opening: openingHere() };
    const open = (value: unknown) => {
      if (isSubject(value) && watcher.patches.isActive) watcher.open(value, giving);
    };
    const last = args.at(-1);
    const takesCallback = typeof last === "function";
    const isGiven = (value: unknown) => watcher.canEnd(value) || !rules.drop.length;
    const callback = (given: unknown[]) => {
      const [error, object] = given;
      if (error || !isSubject(object) || !isGiven(object)) return;
      const keyOf = (arg: unknown) =>
        rules.drop.find((key) => isObject(object) && arg === fieldOf(object, key));
      const copies = given.map((arg) => (typeof arg === "function" ? keyOf(arg) : undefined));
      open(object);
      copies.forEach((key, at) => key && (given[at] = fieldOf(object as object, key)));
    };
    const standIn = takesCallback && beforeCall(last as Callable, callback);
    const result = proceed(standIn ? args.with(-1, standIn) : args);
    if (standIn)
      for (const emitter of [giver, result]) keepRemovable(emitter, standIn, last as Callable);

    if (isThenable(result) && !watcher.canEnd(result)) {
      const fulfilled = (value: unknown) => {
        taken();
        open(value);
      };
      const promise = observe(result, { fulfilled, rejected: () => taken() });
      const taken = takesCallback ? () => {} : watcher.expectTaken(giving, promise);
    } else if (
      !takesCallback ||
      (isGiven(result) && (result !== giver || !rules.returnedBy.length))
    ) {
      open(result);
    }
    return result;
  });

  for (const key of rules.returnedBy)
    hookOrRefuse(watcher, target, key, (self, args, proceed) =>
      watcher.ending(args[0], key)(self, args, proceed),
    );
}

/** Watches each object that inherits from `prototype`, from the first call of one of its methods. */
export function watchInstances(watcher: Watcher, prototype: object): void {
  const { rules } = watcher;
  const seen = new WeakSet<object>();
  const keys = new Set(chainOf(prototype).flatMap((link) => Reflect.ownKeys(link)));
  keys.delete("constructor");
  keys.delete(INSPECT);

  for (const key of keys) {
    if (!hasMethodNamed(prototype, key)) continue;
    const ends = rules.drop.includes(key) || DISPOSERS.includes(key);
    const hook: Hook = (self, args, proceed) => {
      if (!isObject(self) || !Object.prototype.isPrototypeOf.call(prototype, self))
        return proceed(args);
      if (!seen.has(self)) {
        seen.add(self);
        watcher.open(self, { name: nameOf(self), opening: openingHere() });
      } else if (rules.isClosed) {
        // Any call may close it, or open it again.
        enter(watcher.lifeOf(self)!);
      }
      if (ends) return watcher.ending(self, key)(self, args, proceed);
      return rules.uses.includes(key)
        ? watcher.using(self, key)(self, args, proceed)
        : proceed(args);
    };
    if (ends) hookOrRefuse(watcher, prototype, key, hook);
    else watcher.patches.add(prototype, key, hook);
  }
}
