import { track, watchBuiltins } from "ownership-ts/testing";
import { once } from "node:events";
import { runInThisContext } from "node:vm";
import { onTestFinished, vi } from "vitest";

export const host = "127.0.0.1";
export const ignore = () => {};
export const listening = async (server) => (
  await once(server.listen(0, host), "listening"),
  server
);

export async function leaksOf(fn, options = { kinds: "all" }) {
  using _ = watchBuiltins(options);
  return (await track(async () => void (await fn()))).leaks;
}
export const namesOf = async (...args) => (await leaksOf(...args)).map(({ name }) => name);

/** The value of `source`, as code of the package `name`. */
export const inPackage = (name, source) =>
  runInThisContext(source, { filename: `/app/node_modules/${name}/index.js` });

/** Gives a function that returns what has been written to stderr in this test. */
export function stderr() {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  return () => write.mock.calls.map(([text]) => text).join("");
}
