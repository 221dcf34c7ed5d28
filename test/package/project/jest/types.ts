import { expect } from "@jest/globals";
import { own } from "ownership-ts";

expect(own(1)).not.toBeMoved();
// @ts-expect-error: no such code
expect(() => {}).toThrowOwnership("E0000");
