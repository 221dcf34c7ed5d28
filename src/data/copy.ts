// Copies of plain data.
import { isDisposable } from "../core/destructor.js";
import { tagOf } from "../core/objects/properties.js";
import { kindOf, type Kind } from "../core/objects/shapes.js";
import { copyGraph } from "../view/copy.js";

/** A copy of a date, a regular expression or a block of bytes. Of anything else, `undefined`. */
export function copyFlat(node: object, kind: Kind): object | undefined {
  if (kind === "Object" || kind === "Array") return undefined;
  // A Buffer's own `slice` shares its memory.
  if (kind === "Bytes" && "length" in node) return Uint8Array.prototype.slice.call(node);
  if (kind === "Date") return new Date((node as Date).getTime());
  const tag = tagOf(node);
  if (tag === "RegExp") return new RegExp(node as RegExp);
  if (tag === "ArrayBuffer") return (node as ArrayBuffer).slice(0);
  if (tag !== "DataView") return undefined;
  const { buffer, byteOffset, byteLength } = node as DataView;
  return new DataView(buffer.slice(0), byteOffset, byteLength);
}

/** Whether a copy of the container `node` would be whole: a subclass or a resource may hide state. */
export function isPlain(node: object, kind = kindOf(node)): boolean {
  return (
    (kind === "Object" || (kind !== "Instance" && node.constructor?.name === kind)) &&
    !isDisposable(node)
  );
}

/** A copy of the plain data in `root`, with `rest` of each owner, resource and class instance. */
export const copyData = <T>(root: T, rest: (node: object) => unknown): T =>
  copyGraph(
    root,
    (node, kind) => copyFlat(node, kind) ?? (isPlain(node, kind) ? undefined : rest(node)),
  );
