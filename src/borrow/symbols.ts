// TypeScript's output for `using` throws where these two are missing, and esbuild's falls back to
// the registered symbols below. Installing those satisfies both.
const known = Symbol as { dispose?: symbol; asyncDispose?: symbol };

export const DISPOSE: typeof Symbol.dispose = (known.dispose ??=
  Symbol.for("Symbol.dispose")) as never;
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = (known.asyncDispose ??=
  Symbol.for("Symbol.asyncDispose")) as never;

/** How Node, Deno and Bun ask an object what `console.log` should show. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");
