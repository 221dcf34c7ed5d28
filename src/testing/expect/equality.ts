import { deathOf, Handle } from "../../core/handle.js";
import { stateOf } from "../../view/state.js";
import { Weak } from "../../rc/rc.js";

interface TesterContext {
  equals(a: unknown, b: unknown, testers?: never[]): boolean;
}

/** The pairs being compared, since a runner loses track of cycles that pass through a tester. */
const comparing: [unknown, unknown][] = [];

/**
 * Makes `toEqual` compare handles of one class, and views, by their contents, without counting as
 * an access. A dead handle equals only itself. For `expect.addEqualityTesters`; the setup
 * files for Vitest and Jest add it for you.
 *
 * @rust `PartialEq`
 * @group Testing
 */
export function handleEquality(
  this: TesterContext,
  a: unknown,
  b: unknown,
  testers: unknown[],
): boolean | undefined {
  let contents: unknown[];
  if (a instanceof Handle && b instanceof Handle) {
    if (a._type !== b._type || deathOf(a._loan) || deathOf(b._loan)) return a === b;
    if (a instanceof Weak) return a._cell.value === b._cell.value;
    contents = [a._peek(), b._peek()];
  } else if (stateOf(a) || stateOf(b)) {
    contents = [a, b].map((side) => stateOf(side)?.bare ?? side);
  } else {
    return undefined;
  }
  if (comparing.some(([left, right]) => left === contents[0] && right === contents[1])) return true;
  comparing.push(contents as [unknown, unknown]);
  try {
    return this.equals(contents[0], contents[1], testers as never[]);
  } finally {
    comparing.pop();
  }
}

type Printer = (
  value: unknown,
  config: never,
  indentation: string,
  depth: number,
  refs: unknown[],
) => string;

/**
 * Prints a handle in a snapshot as its class and its contents or state. For
 * `expect.addSnapshotSerializer`; the setup files for Vitest and Jest add it for you.
 *
 * @group Testing
 */
export const handleSerializer = {
  /** Whether `value` is a handle or a view. */
  test: (value: unknown): boolean => value instanceof Handle || !!stateOf(value),
  /** The text for `value`. */
  serialize(
    value: unknown,
    config: unknown,
    indentation: string,
    depth: number,
    refs: unknown[],
    printer: Printer,
  ): string {
    const print = (contents: unknown) =>
      printer(contents, config as never, indentation, depth, [...refs, value]);
    const view = stateOf(value);
    if (view) return deathOf(view.loan) ? `View(<${deathOf(view.loan)}>)` : print(view.bare);
    const handle = value as Handle;
    const state = deathOf(handle._loan) ?? (refs.includes(value) && "circular");
    return `${handle._type}(${state ? `<${state}>` : print(handle._peek())})`;
  },
};
