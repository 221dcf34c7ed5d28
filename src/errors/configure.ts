import { expectOptions } from "./arguments.js";
import { settings } from "./site.js";

/**
 * The settings of {@link configure}.
 *
 * @group Errors
 */
export interface Configuration {
  /**
   * Whether messages give the file, line and column of each borrow, conflict and use. Off by
   * default, as it costs microseconds per operation.
   */
  trace?: boolean;
  /**
   * Whether the owners with `views: "debug"` that are made from now on have views. Off by default.
   * Importing `ownership-ts/testing` or a set-up turns it on.
   */
  debug?: boolean;
}

/**
 * Changes settings for the whole process. `OWNERSHIP_TRACE=1` and `OWNERSHIP_DEBUG=1` turn them on
 * from the start.
 *
 * @throws `TypeError` for an unknown or mistyped setting.
 * @rust `RUST_BACKTRACE=1`
 * @group Errors
 * @example
 * ```ts
 * configure({ trace: true });
 * ```
 */
export function configure(options: Configuration): void {
  expectOptions(options, { trace: "boolean", debug: "boolean" });
  settings.debug = options.debug ?? settings.debug;
  settings.trace = options.trace ?? settings.trace;
}
