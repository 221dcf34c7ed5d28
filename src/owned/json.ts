import type { Handle } from "../core/handle.js";
import { hooks } from "../core/observer.js";

/**
 * The result of a handle's `toJSON`, which `read` gives. Test runners print with that method, also
 * once the handle has died, so they get what it last held and no error.
 */
export function jsonOf<T>(handle: Handle, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!hooks.printing?.isRunnerCalling()) throw error;
    return hooks.printing.lastContents(handle) as T;
  }
}
