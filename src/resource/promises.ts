import type { Callable } from "../view/state.js";

export { isPlainPromise } from "../view/promises.js";

const ASYNC_FUNCTION: unknown = Object.getPrototypeOf(async () => {});

/**
 * Whether `method` is written as an async function. A stub can take the prototype, but not the text.
 * That of a plain method named `async` starts as an async arrow's does.
 */
export const makesNewPromise = (method: Callable): boolean =>
  Object.getPrototypeOf(method) === ASYNC_FUNCTION &&
  method.name !== "async" &&
  /^async [^=]/.test(Function.prototype.toString.call(method));
