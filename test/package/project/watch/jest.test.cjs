const { afterAll, afterEach, beforeAll, test } = require("@jest/globals");
const { allowLeaks } = require("ownership-ts/jest");

require("./suite.cjs")({
  test,
  exempt: (name, fn) => test(name, () => fn(allowLeaks())),
  slow: (name, fn) => test(name, fn, 200),
  before: beforeAll,
  after: afterAll,
  afterEach,
  open: (path) => require("node:fs/promises").open(path),
});
