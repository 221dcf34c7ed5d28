// Public leak reports, on the version that had each and on the one that mended it.
import { describe, expect, inject, test } from "vitest";
import { output } from "../package/run.js";
import { load } from "./support.js";

const { GROWTH, MEMORY, MISSED, RESOURCES } = load("./replays.cjs");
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

test.each(numbered(MEMORY))(
  "the watch finds $name only if it leaves listeners",
  async ({ versions, isWatched, index }) => {
    expect((await leaksOf("MEMORY", index, versions[0], "watch")).length > 0).toBe(!!isWatched);
    expect(await leaksOf("MEMORY", index, versions[1], "watch")).toEqual([]);
  },
);

describe.each(numbered(GROWTH))("$name", ({ name, versions, holder, isWatched, index }) => {
  test(`${versions[0]} grows, and ${versions[1]} does not`, async () => {
    const leaks = await leaksOf("GROWTH", index, versions[0], "growth");
    expect(leaks.length).toBeGreaterThan(0);
    for (const leak of leaks) {
      expect(leak.chain).toMatch(holder);
      expect(leak.openedAt).toContain(`node_modules/${name}-${versions[0]}/`);
    }
    expect(await leaksOf("GROWTH", index, versions[1], "growth")).toEqual([]);
  });

  test(`the watch ${isWatched ? "finds it too" : "misses it"}`, async () => {
    const [before, after] = await Promise.all(
      versions.map((version) => leaksOf("GROWTH", index, version, "watch")),
    );
    expect(before.length > after.length).toBe(!!isWatched);
  });
});

test.each(numbered(MISSED))(
  "$name $versions.0 leaks, and no tool finds it",
  async ({ versions, index }) => {
    const [before, after] = await Promise.all(
      versions.map((version) => leaksOf("MISSED", index, version, "count")),
    );
    expect(before).toBeGreaterThan(after);
    for (const tool of ["watch", "growth"])
      expect(await leaksOf("MISSED", index, versions[0], tool)).toEqual([]);
  },
);
