// A snapshot has no names for the variables of a block, and Vitest makes a block of each file. So they
// are asked of the inspector.
import { ask, inspecting, propertiesOf, remoteWithId } from "./inspector.js";

export class Variables {
  /** Each question walks the heap, and many chains start at one variable. */
  readonly #known = new Map<string, string | undefined>();

  /** The name under which a closure sees a value, both given by their ids in the latest snapshot. */
  nameOf(closure: number, value: number): string | undefined {
    try {
      const key = `${closure} ${value}`;
      if (!this.#known.has(key))
        this.#known.set(
          key,
          inspecting(() => search(closure, String(value))),
        );
      return this.#known.get(key);
    } catch {
      // Node can be built without an inspector.
      return undefined;
    }
  }
}

const idOf = (objectId: string) =>
  ask<{ heapSnapshotObjectId: string }>("HeapProfiler.getHeapObjectId", { objectId })
    .heapSnapshotObjectId;

function search(closure: number, value: string): string | undefined {
  const { internalProperties } = propertiesOf(remoteWithId(closure));
  const scopes = internalProperties?.find(({ name }) => name === "[[Scopes]]");
  for (const { value: scope } of propertiesOf(scopes?.value).result) {
    if (!scope?.objectId || scope.description === "Global") continue;
    for (const { name, value: held } of propertiesOf(scope).result)
      if (held?.objectId && idOf(held.objectId) === value) return name;
  }
}
