// Node 20 and 22 key their own objects by these, and leave them out of the `Symbol` of a test sandbox.
export const NODE_DISPOSE = Symbol.for("nodejs.dispose");
export const NODE_ASYNC_DISPOSE = Symbol.for("nodejs.asyncDispose");

// TypeScript's output for `using` throws where the two are missing, and esbuild's falls back to the
// registered `Symbol.dispose` and `Symbol.asyncDispose`. Installing them satisfies both.
const known = Symbol as { dispose?: symbol; asyncDispose?: symbol };
const isNode = !!(globalThis as Partial<typeof globalThis>).process?.versions?.node;

export const DISPOSE: typeof Symbol.dispose = (known.dispose ??= isNode
  ? NODE_DISPOSE
  : Symbol.for("Symbol.dispose")) as never;
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = (known.asyncDispose ??= isNode
  ? NODE_ASYNC_DISPOSE
  : Symbol.for("Symbol.asyncDispose")) as never;

/** How Node, Deno and Bun ask an object what `console.log` should show. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** The key under which a view gives its state. Asking is not an access. */
export const STATE = Symbol("view");
