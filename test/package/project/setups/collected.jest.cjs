const { jest: runner, test } = require("@jest/globals");

require("./collected.cjs")(test, (check) => {
  runner.useFakeTimers();
  return check().finally(() => runner.useRealTimers());
});
