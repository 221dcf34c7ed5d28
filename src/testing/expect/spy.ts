import { badArgument } from "../../errors/arguments.js";
import { DISPOSE } from "../../core/symbols.js";

/**
 * A stand-in for a resource, from {@link dropSpy}.
 *
 * @group Testing
 */
export interface DropSpy {
  /** The name that its owner takes, unless that is given another. */
  readonly name: string;
  /** How often it has been dropped. */
  readonly drops: number;
  /** Whether it has been dropped at all. */
  readonly dropped: boolean;
  /**
   * Records a drop.
   *
   * @rust `Drop::drop`
   */
  [Symbol.dispose](): void;
}

/**
 * Makes a disposable that records its drops.
 *
 * @throws `TypeError` if `name` is no string.
 * @rust a `Drop` impl that counts
 * @group Testing
 * @example
 * ```ts
 * const spy = dropSpy("file");
 * own(spy).move().drop();
 * spy.drops; // => 1
 * ```
 */
export function dropSpy(name = "spy"): DropSpy {
  if (typeof name !== "string") badArgument("name", "a string", name);
  class Spy {
    readonly name = name;
    drops = 0;
    get dropped() {
      return this.drops > 0;
    }
    [DISPOSE]() {
      this.drops++;
    }
  }
  // An owner is named after its value's class.
  return new (Object.defineProperty(Spy, "name", { value: name }))();
}
