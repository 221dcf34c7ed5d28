// The way from a heap to its live objects. The inspector answers its own thread at once.
import type { Runtime, Session } from "node:inspector";
import modules from "node:module";
import vm from "node:vm";

let session: Session | undefined;
let users = 0;

/** The inspector's code reaches this through a global, in this realm and in Node's. */
const door = { taken: [] as object[], Object };
const DOOR_NAME = "ownership-ts.door";
const DOOR = `globalThis[Symbol.for("${DOOR_NAME}")]`;
const globals = () => new Set([globalThis, vm.runInThisContext("globalThis") as object]);

/** Keeps the session until the result is called. Its end makes the engine forget the ids of objects. */
export function holdInspector(): () => void {
  users++;
  return () => {
    if (--users || !session) return;
    for (const global of globals()) Reflect.deleteProperty(global, Symbol.for(DOOR_NAME));
    session.disconnect();
    session = undefined;
  };
}

function connected(): Session {
  if (session) return session;
  // Node can be built without an inspector, so it is not imported.
  const require = modules.createRequire(process.execPath);
  const made = new (require("node:inspector") as { Session: new () => Session }).Session();
  made.connect();
  for (const global of globals()) Reflect.set(global, Symbol.for(DOOR_NAME), door);
  return (session = made);
}

const objectGroup = "ownership-ts";

export function ask<R>(method: string, parameters?: object): R {
  let answer: [error: Error | null, result?: object] | undefined;
  connected().post(method, { ...parameters, objectGroup }, (...given) => (answer = given));
  if (!answer || answer[0])
    throw new Error(`the inspector has refused ${method}`, { cause: answer?.[0] });
  return answer[1] as R;
}

/** Runs `fn`, and then has the inspector let go of all that it was asked for. */
export function inspecting<R>(fn: () => R): R {
  try {
    return fn();
  } finally {
    if (session) ask("Runtime.releaseObjectGroup");
  }
}

type Remote = Runtime.RemoteObject;

/** The object with that id in the latest snapshot. */
export const remoteWithId = (id: number): Remote =>
  ask<{ result: Remote }>("HeapProfiler.getObjectByHeapObjectId", { objectId: String(id) }).result;

export const propertiesOf = (object: Remote | undefined): Runtime.GetPropertiesReturnType =>
  ask("Runtime.getProperties", { objectId: object?.objectId, ownProperties: true });

/** The object itself. Missing if it is of a realm other than this one and Node's. */
function localOf({ objectId }: Remote): object | undefined {
  const functionDeclaration = `function () { ${DOOR}.taken.push(this) }`;
  ask("Runtime.callFunctionOn", { objectId, functionDeclaration });
  return door.taken.pop();
}

export function objectWithId(id: number): object | undefined {
  try {
    return inspecting(() => localOf(remoteWithId(id)));
  } catch {
    // It has been collected since, or is the engine's own.
    return undefined;
  }
}

/** The inspector's ids for Node's realm, which it takes by default, and for a runner's sandbox. */
function realms(): (number | undefined)[] {
  if (globals().size === 1) return [undefined];
  const ids: number[] = [];
  const event = "Runtime.executionContextCreated";
  connected().on(event, ({ params }) => ids.push(params.context.id));
  ask("Runtime.enable");
  ask("Runtime.disable");
  connected().removeAllListeners(event);
  const expression = `${DOOR}?.Object === Object`;
  const isThis = (contextId: number) =>
    ask<{ result: Remote }>("Runtime.evaluate", { expression, contextId }).result.value === true;
  return [undefined, ids.findLast(isThis)];
}

/** Shows `visit` each object that inherits from `Object.prototype`, in this realm and in Node's. */
export function visitObjects(visit: (object: object, objectPrototype: unknown) => void): void {
  for (const contextId of new Set(realms())) {
    inspecting(() => {
      const { result } = ask<{ result: Remote }>("Runtime.evaluate", {
        expression: "Object.prototype",
        contextId,
      });
      const { objects } = ask<{ objects: Remote }>("Runtime.queryObjects", {
        prototypeObjectId: result.objectId,
      });
      const prototype = localOf(result);
      for (const object of localOf(objects) as object[]) visit(object, prototype);
    });
  }
}
