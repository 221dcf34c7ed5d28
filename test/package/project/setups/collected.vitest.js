import { test, vi } from "vitest";
import define from "./collected.cjs";

define(test, (check) => {
  vi.useFakeTimers();
  return check().finally(() => vi.useRealTimers());
});
