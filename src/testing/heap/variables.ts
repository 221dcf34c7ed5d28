// A snapshot has no names for the variables of a block, and Vitest makes a block of each file. So they
// are asked of the inspector.
import type { Runtime } from "node:inspector";
import type { Heap } from "./heap.js";
import { ask, inspecting, propertiesOf, remoteWithId } from "./inspector.js";

export class Variables {
  /** Each question walks the heap, and many chains start at one variable. */
  readonly #known = new Map<string, string | undefined>();

  constructor(private readonly heap: Heap) {}

  /** The name under which a closure sees a value. Both are nodes of the latest snapshot. */
  nameOf(closure: number, value: number): string | undefined {
    try {
      const key = `${closure} ${value}`;
      if (!this.#known.has(key))
        this.#known.set(
          key,
          inspecting(() => this.#search(closure, value)),
        );
      return this.#known.get(key);
    } catch {
      // Node can be built without an inspector.
      return undefined;
    }
  }

  #search(closure: number, value: number): string | undefined {
    const { heap } = this;
    const variables = variablesOf(heap.idOf(closure));
    if (!heap.typeOf(value).endsWith("string"))
      return variables.find(
        ({ value: held }) => held?.objectId && idOf(held.objectId) === heap.idOf(value),
      )?.name;
    // The inspector has no id for a string, which is told by its length.
    const length = lengthOf(heap, value);
    const distanceOf = ({ value: held }: Runtime.PropertyDescriptor) =>
      Math.abs((held!.value as string).length - length);
    const strings = variables.filter(({ value: held }) => held?.type === "string");
    return strings.sort((a, b) => distanceOf(a) - distanceOf(b))[0]?.name;
  }
}

const idOf = (objectId: string) =>
  +ask<{ heapSnapshotObjectId: string }>("HeapProfiler.getHeapObjectId", { objectId })
    .heapSnapshotObjectId;

function variablesOf(closure: number): Runtime.PropertyDescriptor[] {
  const { internalProperties } = propertiesOf(remoteWithId(closure));
  const scopes = internalProperties?.find(({ name }) => name === "[[Scopes]]");
  return propertiesOf(scopes?.value).result.flatMap(({ value: scope }) =>
    scope?.objectId && scope.description !== "Global" ? propertiesOf(scope).result : [],
  );
}

/** A snapshot has only the start of a long text, so for that this is an estimate. */
function lengthOf(heap: Heap, string: number): number {
  let length = 0;
  for (const parts = [string]; parts.length;) {
    const part = parts.pop()!;
    const halves = [/^first$/, /^second$/].flatMap(
      (key) => heap.follow(part, "internal", key) ?? [],
    );
    const { length: shown } = heap.nameOf(part);
    if (halves.length) parts.push(...halves);
    else length += shown < 1000 ? shown : heap.bytesOf(part);
  }
  return length;
}
