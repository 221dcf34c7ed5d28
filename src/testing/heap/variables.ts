// A snapshot has no names for the variables of a block, and Vitest makes a block of each file. So they
// are asked of the inspector, which answers its own thread at once.
import type { Runtime, Session } from "node:inspector";
import modules from "node:module";

export class Variables {
  #session: Session | undefined;
  /** Each question walks the heap, and many chains start at one variable. */
  readonly #known = new Map<string, string | undefined>();

  /** The name under which a closure sees a value, both given by their ids in the latest snapshot. */
  nameOf(closure: number, value: number): string | undefined {
    try {
      const key = `${closure} ${value}`;
      if (!this.#known.has(key)) this.#known.set(key, this.#search(String(closure), String(value)));
      return this.#known.get(key);
    } catch {
      // Node can be built without an inspector.
      return undefined;
    }
  }

  /** Lets go of all that has been asked for. */
  close(): void {
    this.#session?.disconnect();
  }

  #ask<R>(method: string, objectId: string | undefined): R {
    if (!this.#session) {
      const require = modules.createRequire(process.execPath);
      this.#session = new (require("node:inspector") as { Session: new () => Session }).Session();
      this.#session.connect();
    }
    let answer: unknown;
    this.#session.post(method, { objectId, ownProperties: true }, (_, result) => (answer = result));
    return answer as R;
  }

  #search(closure: string, value: string): string | undefined {
    const inside = (object: Runtime.RemoteObject | undefined) =>
      this.#ask<Runtime.GetPropertiesReturnType>("Runtime.getProperties", object?.objectId);
    const idOf = (objectId: string) =>
      this.#ask<{ heapSnapshotObjectId: string }>("HeapProfiler.getHeapObjectId", objectId);
    const { result } = this.#ask<{ result: Runtime.RemoteObject }>(
      "HeapProfiler.getObjectByHeapObjectId",
      closure,
    );
    const scopes = inside(result).internalProperties?.find(({ name }) => name === "[[Scopes]]");
    for (const { value: scope } of inside(scopes?.value).result) {
      if (!scope?.objectId || scope.description === "Global") continue;
      for (const { name, value: held } of inside(scope).result)
        if (held?.objectId && idOf(held.objectId).heapSnapshotObjectId === value) return name;
    }
  }
}
