// The examples that are tests or hooks themselves, under the set-up that the manual gives.
import "ownership-ts/vitest";
import { own } from "ownership-ts";
import { dropSpy } from "ownership-ts/testing";
import { describe, expect, test } from "vitest";
import { allExamples } from "./examples.js";
import { extract, isSuite } from "./extract.js";

describe.each(allExamples().filter(isSuite))("$place", async (example) => {
  await import(`${extract(example)}app.js`);

  test("a test that drops what it owns passes beside it", () => {
    using file = own(dropSpy());
    expect(file).toBeOwned();
  });
});
