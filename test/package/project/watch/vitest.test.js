import { open } from "node:fs/promises";
import { afterAll, afterEach, beforeAll, test } from "vitest";
import define from "./suite.cjs";

define({
  test,
  exempt: (name, fn) => test(name, { meta: { allowLeaks: true } }, fn),
  slow: (name, fn) => test(name, fn, 200),
  before: beforeAll,
  after: afterAll,
  afterEach,
  open: (path) => open(path),
});
