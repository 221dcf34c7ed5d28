import { describe, expect, test } from "vitest";
import { withoutBuffer } from "../string/portable.js";
import { readFixture } from "./fixture.js";
import { json, SUITES, suiteSource } from "./std-cases.js";

const builds = {
  "with Buffer": await import("ownership-ts"),
  "without Buffer": await withoutBuffer(),
};

describe.each(Object.entries(SUITES))("%s", (suite, makeCases) => {
  const cases = makeCases();
  const answers = readFixture(suite, suiteSource(cases));

  test.each([...new Set(cases.map(({ name }) => name))])("%s gives Rust's results", (method) => {
    for (const [build, api] of Object.entries(builds)) {
      cases.forEach(({ name, rust, run, comparable = (answer) => answer }, index) => {
        if (name !== method) return;
        let ours;
        try {
          ours = json(run(api));
        } catch (error) {
          if (!(error instanceof api.BoundsError || error instanceof api.CharBoundaryError))
            throw error;
          ours = "panic";
        }
        expect(ours, `${rust} ${build}`).toEqual(comparable(JSON.parse(answers[index])));
      });
    }
  });
});
