import { expect, test } from "vitest";
import { describeCases, sourceOf } from "./describe.js";
import { lint } from "./lint.js";
import { marksIn, reported } from "./marks.js";
import * as cases from "./team-cases.js";

const { HEADER, ...groups } = cases;
describeCases(HEADER, groups);

test("correct code is clean without `strict` too, where no type says what may be missing", () => {
  const sources = Object.values({ ...groups.CORRECT, ...groups.IDIOMS }).map((body) =>
    sourceOf(HEADER, body),
  );
  expect(lint(sources, {}, { strict: false }).map(reported)).toEqual(sources.map(marksIn));
});
