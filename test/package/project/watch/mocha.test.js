import { open } from "node:fs/promises";
import { after, afterEach, before, it } from "mocha";
import { allowLeaks } from "ownership-ts/mocha";
import define from "./suite.cjs";

define({
  test: it,
  exempt: (name, fn) => it(name, () => fn(allowLeaks())),
  slow: (name, fn) => it(name, fn).timeout(200),
  before,
  after,
  afterEach,
  open: (path) => open(path),
});
