import { expect, test, vi } from "vitest";
import define from "./cases.cjs";

define(test, expect, vi.fn);
