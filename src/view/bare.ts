import { tagOf } from "../core/objects/properties.js";

/** Whether nothing could use `value` through a proxy, so that it gets no view. */
export function staysBare(value: object): boolean {
  if (value instanceof Error) return true;
  const tag = tagOf(value);
  return tag !== "Object" && /^(Error|DOMException|Promise|(Shared)?ArrayBuffer)$/.test(tag);
}
