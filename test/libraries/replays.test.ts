// Public leak reports, on the version that had each and on the one that mended it.
import { expect, inject, test } from "vitest";
import { output } from "../package/run.js";
import { load } from "./support.js";

const { MEMORY, RESOURCES } = load("./replays.cjs");
const leaksOf = async (...args) =>
  JSON.parse(await output(inject("project"), process.execPath, "replay.cjs", ...args));
const numbered = (list) => list.map((replay, index) => ({ ...replay, index }));

test.each(numbered(RESOURCES))(
  "$name $versions.0 leaks: $leak",
  async ({ name, versions, leak, index }) => {
    expect(await leaksOf("RESOURCES", index, versions[0])).toMatchObject([
      { name: leak, openedAt: expect.stringContaining(`node_modules/${name}-${versions[0]}/`) },
    ]);
    expect(await leaksOf("RESOURCES", index, versions[1])).toEqual([]);
  },
);

test.each(numbered(MEMORY))(
  "$name $versions.0 keeps an object",
  async ({ versions, chain, index }) => {
    expect(await leaksOf("MEMORY", index, versions[0])).toMatchObject([
      { chain: expect.stringMatching(chain) },
    ]);
    expect(await leaksOf("MEMORY", index, versions[1])).toEqual([]);
  },
);
