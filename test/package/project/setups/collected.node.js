import { mock, test } from "node:test";
import define from "./collected.cjs";

define(test, (check) => {
  mock.timers.enable();
  return check().finally(() => mock.timers.reset());
});
