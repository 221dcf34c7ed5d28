// Polls that a test file leaves running, in each form.
const { setTimeout: sleep } = require("node:timers/promises");
const { setTimeout } = require("node:timers");

exports.sleep = sleep;
exports.start = () => {
  const end = Date.now() + 20_000;
  const byCallback = () => Date.now() < end && setTimeout(byCallback, 5);
  const afterWork = async () => {
    await null;
    if (Date.now() < end) setTimeout(afterWork, 5);
  };
  const byLoop = async () => {
    while (Date.now() < end) await sleep(5);
  };
  for (const poll of [byCallback, afterWork, byLoop]) poll();
};
