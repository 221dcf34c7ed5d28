import { after, before, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { own } from "ownership-ts";
import { dropSpy } from "ownership-ts/testing";

describe("side by side", { concurrency: true }, () => {
  describe("one", () => {
    test("runs while the other suite starts", () => setTimeout(60));
  });
  describe("other", () => {
    let shared;
    before(async () => {
      await setTimeout(20);
      shared = own(dropSpy());
    });
    after(() => shared.drop());
    test("outlasts it", () => setTimeout(120));
  });
});
