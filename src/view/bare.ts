import { tagOf } from "../core/objects/properties.js";

/** Whether nothing could use `value` through a proxy, so that it gets no view. */
export const staysBare = (value: object): boolean =>
  value instanceof Error ||
  /^(Error|DOMException|Promise|(Shared)?ArrayBuffer)$/.test(tagOf(value));
