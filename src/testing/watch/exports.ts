// The named imports of Node's modules follow a replaced export only when told to, and then they all do.
// A mock that they picked up that way would stay in them after its reset, so mocks are hidden meanwhile.
import modules from "node:module";
import { types } from "node:util";
import type { Callable } from "../../view/state.js";
import { isPatched } from "./patches.js";

type Exports = Record<string, unknown>;

/** The functions that each module had when it was first seen. */
const originals = new Map<Exports, Map<string, Callable | undefined>>();
let modulesSeen = 0;

const functionAt = (exports: Exports, key: string) => {
  const value: unknown = Reflect.getOwnPropertyDescriptor(exports, key)?.value;
  return typeof value === "function" ? (value as Callable) : undefined;
};

/** Those of `node:test`, Sinon, Jest and Vitest. */
const isMock = (fn: Callable) =>
  types.isProxy(fn) ||
  fn.name.startsWith("bound ") ||
  ["clock", "restore", "mock"].some((key) => key in fn);

/** Remembers the exports of the modules that Node has loaded since the last call. */
export function noteExports(): void {
  const { moduleLoadList = [] } = (globalThis.process ?? {}) as { moduleLoadList?: string[] };
  for (const entry of moduleLoadList.slice(modulesSeen)) {
    const name = entry.replace("NativeModule ", "");
    if (name.startsWith("_") || !modules.builtinModules.includes(name)) continue;
    const exports = modules.createRequire(process.execPath)(`node:${name}`) as Exports;
    const functions = Object.keys(exports).map((key) => {
      const fn = functionAt(exports, key);
      return [key, fn && !isMock(fn) ? fn : undefined] as const;
    });
    originals.set(exports, new Map(functions));
  }
  modulesSeen = moduleLoadList.length;
}

let published: unknown[] = [];

/** Has the named imports follow the hooks that have been put on or taken off, and nothing else. */
export function publishHooks(): void {
  noteExports();
  const all = [...originals].flatMap(([exports, functions]) =>
    [...functions].map(([key, original]) => ({
      exports,
      key,
      original,
      now: functionAt(exports, key),
    })),
  );
  const hooked = all.filter(({ exports, key }) => isPatched(exports, key)).map(({ now }) => now);
  if (hooked.length === published.length && hooked.every((fn, at) => fn === published[at])) return;
  published = hooked;
  const replaced = all.filter(
    ({ original, now }) => original && now && now !== original && !hooked.includes(now),
  );
  for (const { exports, key, original } of replaced) Reflect.set(exports, key, original);
  modules.syncBuiltinESMExports();
  for (const { exports, key, now } of replaced) Reflect.set(exports, key, now);
}
