import { own } from "ownership-ts";
import { assertNoLeaks, dropSpy, ignoreLeaks, track, watchBuiltins } from "ownership-ts/testing";
import { runInThisContext } from "node:vm";
import { expect, onTestFinished, test, vi } from "vitest";
import { thrown } from "../support.js";

const poll = runInThisContext("() => setInterval(() => {}, 1000)", {
  filename: "/app/node_modules/@acme/poller/lib/poll.js",
});

function leak() {
  const timer = poll();
  onTestFinished(() => clearInterval(timer));
  own(dropSpy("cache"));
}

function leaksUnder(rule) {
  using _watch = watchBuiltins();
  using _rule = ignoreLeaks(rule);
  return track(leak).leaks.map(({ name }) => name);
}

test.each([
  [{ name: "interval" }, ["cache"]],
  [{ name: /^c/g }, ["interval"]],
  [{ name: "inter" }, ["cache", "interval"]],
  [{ package: "@acme/poller" }, ["cache"]],
  [{ package: "poller" }, ["cache", "interval"]],
  [{ file: "lib/poll.js" }, ["cache"]],
  [{ file: "ib/poll.js" }, ["cache", "interval"]],
  [{ file: "testing/ignore.test.ts" }, []],
  [{ file: /poll\.js$/ }, ["cache"]],
  [{ name: "cache", package: "@acme/poller" }, ["cache", "interval"]],
])("the rule %o leaves %o", (rule, left) => {
  expect(leaksUnder(rule)).toEqual(left);
});

test("a warning is printed, and fails nothing", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const left = leaksUnder({ name: "interval", warn: true });
  const printed = write.mock.calls.join();
  write.mockRestore();
  expect([left, printed]).toEqual([["cache"], expect.stringMatching(/1 leak\n- `interval`/)]);
});

test("a report gives both ends, and ends with the calls that ignore it", () => {
  using _ = watchBuiltins();
  const { message, leaks } = thrown(() => assertNoLeaks(leak));
  expect(leaks[1]).toMatchObject({
    openedAt: "/app/node_modules/@acme/poller/lib/poll.js:1:7",
    createdAt: expect.stringContaining("ignore.test.ts:12:"),
  });
  const calls = message
    .split("\n")
    .slice(-2)
    .map((line) => /ignoreLeaks.*/.exec(line)[0]);
  const rules = calls.map((call) => new Function("ignoreLeaks", `return ${call}`)(ignoreLeaks));
  expect(track(leak).leaks).toEqual([]);
  for (const rule of rules) rule[Symbol.dispose]();
  expect(track(leak).leaks).toHaveLength(2);
});

test.each([
  [{}],
  [{ warn: false }],
  [{ name: 1 }],
  [{ file: "" }],
  [{ file: [] }],
  [{ package: /a/ }],
  [{ nmae: "a" }],
  [undefined],
])("%o is no rule", (rule) => {
  expect(() => ignoreLeaks(rule)).toThrow(TypeError);
});
