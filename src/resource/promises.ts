import type { Callable } from "../view/state.js";

const ASYNC_FUNCTION: unknown = Object.getPrototypeOf(async () => {});

/** Each new view of a resource asks about its methods again. */
const answers = new WeakMap<Callable, boolean>();

/**
 * Whether `method` is written as an async function. A stub can take the prototype, but not the text.
 * That of a plain method named `async` starts as an async arrow's does.
 */
export function makesNewPromise(method: Callable): boolean {
  let answer = answers.get(method);
  if (answer === undefined) {
    answer =
      Object.getPrototypeOf(method) === ASYNC_FUNCTION &&
      method.name !== "async" &&
      /^async [^=]/.test(Function.prototype.toString.call(method));
    answers.set(method, answer);
  }
  return answer;
}
