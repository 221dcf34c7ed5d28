// Listeners are put on and taken off by clean-up that the user did not write, and use no resource.
import { fieldOf } from "../core/objects/properties.js";
import type { Key } from "./state.js";

const REMOVERS: Key[] = ["off", "removeListener", "removeAllListeners", "removeEventListener"];
const ADDERS = /^(on|once|(add|addEvent|prepend|prependOnce)Listener)$/;

const isEmitter = (object: object) =>
  REMOVERS.some((key) => typeof fieldOf(object, key) === "function");

/** Taking a listener off is never refused, and nor is asking which method does that. */
export const removesListener = (bare: object, key: Key): boolean =>
  REMOVERS.includes(key) && isEmitter(bare);

/** An ended view still takes listeners, so that its `close` event can be awaited. */
export const addsListener = (bare: object, key: Key): boolean =>
  ADDERS.test(String(key)) && isEmitter(bare);
