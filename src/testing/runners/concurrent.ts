// Checking a test from within its own function, in each of the forms that Jest takes.
import { isThenable } from "../../core/promises.js";
import type { Callable } from "../../view/state.js";
import type { Test, TestFile } from "./file.js";

/** `fn` under a check. It keeps its `length` and its kind, by which Jest knows how to call it. */
export const checkedFromWithin = (file: TestFile, name: string, fn: Callable): Callable =>
  new Proxy(fn, {
    apply(_, self, args: unknown[]) {
      const test = file.startTest(name);
      test.isConcurrent = true;
      const pass = () => {
        const error = file.endTest(test, { passed: true });
        if (error) throw error;
      };
      const fail = (error: unknown) => {
        file.endTest(test, { passed: false });
        throw error;
      };
      const done = args[0] as Callable | undefined;
      const finish = (reason?: unknown) => done!(file.endTest(test, { passed: !reason }) ?? reason);
      try {
        const result = test.check.run(() => fn.apply(self, done ? [finish] : args));
        if (done) return result;
        if (isThenable(result)) return result.then(pass, fail);
        if (isGenerator(result)) return stepped(result, test, pass, fail);
        // Jest 29 takes nothing but a promise.
        return Promise.resolve().then(pass);
      } catch (error) {
        fail(error);
      }
    },
  });

const isGenerator = (value: unknown): value is Generator =>
  (value as Partial<Generator> | undefined)?.[Symbol.toStringTag as never] === "Generator";

/** `steps`, each of which runs in the test's context. */
function stepped(steps: Generator, test: Test, pass: () => void, fail: (error: unknown) => never) {
  const step = (method: "next" | "throw") => (value: unknown) => {
    try {
      const result = test.check.run(() => steps[method](value));
      if (result.done) pass();
      return result;
    } catch (error) {
      fail(error);
    }
  };
  return { next: step("next"), throw: step("throw") };
}
