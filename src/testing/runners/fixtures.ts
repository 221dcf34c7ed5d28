// Vitest starts a fixture inside the first test that needs it. One that outlives that test gets a
// leak check of its own, which ends when the fixture does.
import { assertNoLeaks, LeakError } from "ownership-ts/testing";

type Callback = (...args: unknown[]) => unknown;
type Definition = [value: unknown, options?: { scope?: string }];

/** Whether a fixture with `scope` that is starting with `context` will outlive the test's check. */
type Outlives = (scope: string | undefined, context: unknown) => boolean;

/** Vitest reads a fixture's source, to learn which others it needs. */
const disguised = (wrapper: Callback, fixture: Callback) =>
  Object.assign(wrapper, { toString: () => fixture.toString() });

/** Runs a fixture under its own leak check. */
type Check = (fn: () => unknown) => Promise<void>;

const checked: Check = (fn) => assertNoLeaks(async () => await fn(), { isolated: true });

/** Vitest does not wait for a worker to stop before it reports, and so may miss the error. */
const checkedAloud: Check = (fn) =>
  checked(fn).catch((error: unknown) => {
    if (error instanceof LeakError)
      process.stderr.write(`In a worker's fixture: ${String(error)}\n`);
    throw error;
  });

/** A fixture that calls `use`, and ends when it returns. */
const withUse = (fixture: Callback, check: Check, outlives: (context: unknown) => boolean) =>
  disguised(
    (context, use) =>
      outlives(context) ? check(() => fixture(context, use)) : fixture(context, use),
    fixture,
  );

/** A fixture that returns its value, and ends with what it gives to `onCleanup`. */
const withCleanup = (fixture: Callback, check: Check, outlives: (context: unknown) => boolean) =>
  disguised((context, helpers) => {
    if (!outlives(context)) return fixture(context, helpers);
    const { onCleanup } = helpers as { onCleanup: (cleanUp: () => unknown) => void };
    return new Promise((resolve, reject) => {
      const done = check(async () => {
        let cleanUp: (() => unknown) | undefined;
        resolve(
          await fixture(context, {
            ...(helpers as object),
            onCleanup: (fn: () => unknown) => (cleanUp = fn),
          }),
        );
        await new Promise<void>((end) => onCleanup(() => (end(), done)));
        await cleanUp?.();
      });
      done.catch(reject);
    });
  }, fixture);

function wrapAll(args: unknown[], outlives: Outlives): unknown[] {
  const wrap = ([value, options]: Definition, form: typeof withUse) =>
    typeof value === "function"
      ? form(value as Callback, options?.scope === "worker" ? checkedAloud : checked, (context) =>
          outlives(options?.scope, context),
        )
      : value;
  if (typeof args[0] === "string")
    return [
      ...args.slice(0, -1),
      wrap([args.at(-1), args.slice(1, -1)[0] as Definition[1]], withCleanup),
    ];
  const fixtures = Object.entries(args[0] as object).map(([name, given]: [string, unknown]) => {
    if (!Array.isArray(given)) return [name, wrap([given], withUse)];
    // An array that starts with a function is a fixture only if options follow.
    const hasOptions = ["scope", "auto", "injected"].some((key) => key in Object(given[1]));
    return [name, hasOptions ? given.with(0, wrap(given as Definition, withUse)) : given];
  });
  return [Object.fromEntries(fixtures)];
}

const WATCHED = Symbol.for("ownership-ts.outlives");

/** Has `test.extend`, and that of each test which it makes, check the fixtures that outlive a test. */
export function watchFixtures(test: object, outlives: Outlives): void {
  const api = test as { extend: Callback; [WATCHED]?: Outlives };
  // Without isolation the set-up runs again for each file, on the same `test`.
  const { extend, [WATCHED]: earlier } = api;
  api[WATCHED] = outlives;
  if (earlier) return;
  const current: Outlives = (...args) => api[WATCHED]!(...args);
  api.extend = function (this: unknown, ...args) {
    const extended = extend.apply(this, wrapAll(args, current)) as object;
    watchFixtures(extended, current);
    return extended;
  };
}
