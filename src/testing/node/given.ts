// A kind that one of Node's methods gives, and which is followed as `watch` would.
import { watchMethod } from "../watch/sources.js";
import { Watcher } from "../watch/watcher.js";
import { isOwnCall } from "./exemptions.js";

interface GivenKind<T> {
  readonly from: [target: object, ...methods: string[]][];
  readonly drop?: string[];
  readonly advice?: string;
  /** Tells what a mock has given from the real thing. */
  readonly isReal: (object: T) => unknown;
  /** Gives the question whether it has closed in some other way. */
  readonly otherEnd?: (object: T, giver: never) => () => unknown;
  /** Where its methods are, if they have to be hooked before the first is made. */
  readonly prototype?: object;
}

export const given =
  <T>(describe: () => GivenKind<T>) =>
  (name: string): (() => void) => {
    const { from, drop = [], prototype, ...rules } = describe();
    const watcher = new Watcher({
      ...rules,
      name,
      drop,
      returnedBy: [],
      uses: [],
      isExempt: isOwnCall,
    });
    if (prototype) watcher.hookMethodsOf(Object.create(prototype) as object);
    for (const [target, ...methods] of from) {
      for (const method of methods)
        if (typeof Reflect.get(target, method) === "function") watchMethod(watcher, target, method);
    }
    return () => watcher.patches.restore();
  };
