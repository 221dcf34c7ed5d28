import { createRequire } from "node:module";
import { join } from "node:path";
import { inject } from "vitest";

Object.assign(process.env, inject("postgres"));

/** Loads a package as the user's project has it, the packed `ownership-ts` included. */
export const load = createRequire(join(inject("project"), "package.json"));

/** Stands in for `resource()` in the run without it: the same clean-up, and no checks. */
export function unmanaged(value, { drop, dropAsync } = {}) {
  const call = (destructor) =>
    typeof destructor === "string" ? value[destructor]() : destructor(value);
  return {
    value,
    [Symbol.dispose]: () => call(drop),
    [Symbol.asyncDispose]: async () => call(dropAsync ?? drop ?? ((v) => v[Symbol.asyncDispose]())),
  };
}

/** What `program` gives with `resource()`, and without. */
export const bothWays = async (program) => [
  await program(load("ownership-ts").resource),
  await program(unmanaged),
];
