// The leak finder reads Node's private names, so its own tests run on each version.
import { expect, test } from "vitest";
import { NODES } from "./nodes.js";
import { root, run } from "./run.js";

test.each(NODES.filter(([, node]) => node !== process.execPath))(
  "the tests of `ownership-ts/testing` pass on Node %s",
  async (_, node) => {
    const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project=unit", "test/testing/"];
    const { code, stdout, stderr } = await run(root, node, ...vitest);
    expect(code, stdout + stderr).toBe(0);
  },
);
