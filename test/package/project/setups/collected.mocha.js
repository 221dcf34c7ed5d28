import { it } from "mocha";
import timers from "@sinonjs/fake-timers";
import define from "./collected.cjs";

define(it, (check) => {
  const clock = timers.install({
    toFake: ["setTimeout", "setInterval", "clearInterval", "setImmediate", "Date"],
  });
  return check().finally(() => clock.uninstall());
});
