const { expect, jest: runner, test } = require("@jest/globals");
const { own } = require("ownership-ts");
const { dropSpy } = require("ownership-ts/testing");

test.concurrent("passes with done", (done) => void setTimeout(done, 5));

test.concurrent("fails with done", (done) => {
  own(dropSpy()); // done
  setTimeout(done, 5);
});

test.concurrent("passes as a generator", function* () {
  expect(yield Promise.resolve(1)).toBe(1);
});

test.concurrent("fails as a generator", function* () {
  yield Promise.resolve();
  own(dropSpy()); // generator
});

test("fails after a reset", () => {
  runner.resetModules();
  require("ownership-ts").own(dropSpy()); // reset
});
