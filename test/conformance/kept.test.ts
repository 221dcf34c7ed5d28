import * as api from "ownership-ts";
import { expect, test } from "vitest";
import { readFixture } from "./fixture.js";
import { kept } from "./kept-cases.js";
import { suiteSource } from "./std-cases.js";

const cases = kept();
const answers = readFixture("kept", suiteSource(cases)).map((answer) => JSON.parse(answer));

const entries = (log) => log.split(" ");
const sameDropsInAnyOrder = (log) => [
  entries(log).filter((entry) => entry[0] !== "d"),
  entries(log).sort(),
];
const sameItems = (log) => entries(log).filter((entry) => /^[=-]/.test(entry));

/** The programs that meet a difference of `docs/rust.md`, each with what agrees all the same. */
const DIFFERENT = new Map([
  // A chain closes when it meets its end, and not with its scope.
  [99, sameDropsInAnyOrder],
  [953, sameDropsInAnyOrder],
  // Owners that are passed over from the back.
  [561, sameDropsInAnyOrder],
  // A `zip` that is asked again after its end.
  [1472, sameItems],
]);

test.each([...new Set(cases.map(({ name }) => name))])(
  "an iterator over %s that is kept gives Rust's items, calls and drops",
  (source) => {
    cases.forEach(({ name, rust, run }, index) => {
      if (name !== source) return;
      const [ours, theirs] = [run(api), answers[index]];
      const agreeing = DIFFERENT.get(index) ?? String;
      expect(agreeing(ours), rust).toEqual(agreeing(theirs));
      expect(ours !== theirs, rust).toBe(DIFFERENT.has(index));
    });
  },
);
