import { deathOf, type Handle } from "../core/handle.js";
import { hooks } from "../core/observer.js";

/**
 * The result of a handle's `toJSON`, which `read` gives. Test runners print with that method, also
 * once the handle has died, so they get what it last held and no error.
 */
export function jsonOf<T>(handle: Handle, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!hooks.isPrinting?.()) throw error;
    const cell = handle._cell as Handle["_cell"] & { contents?: unknown };
    const value = "contents" in cell ? cell.contents : (cell.value ?? cell.remains);
    if (value === undefined) return `${handle._type}(<${deathOf(handle._loan) ?? "empty"}>)` as T;
    return (Object.create(handle, { _cell: { value: { value } } }) as Handle)._peek() as T;
  }
}
