import * as api from "ownership-ts";
import { expect, test } from "vitest";
import { thrown } from "../support.js";
import { readFixture } from "./fixture.js";
import { parsing } from "./parse-cases.js";
import { random } from "./random.js";
import { suiteSource } from "./std-cases.js";

const { format, ParseError, Str } = api;

test("`parse` gives Rust's value, or fails as Rust does", () => {
  const cases = parsing();
  const answers = readFixture("parsing", suiteSource(cases)).map((line) => JSON.parse(line));
  const wrong = cases.filter(({ run }, at) => run(api) !== answers[at]);
  expect(wrong.slice(0, 3).map(({ rust, run }) => [rust, run(api)])).toEqual([]);
  expect(new Set(answers).size).toBeGreaterThan(500);
});

test("an integer is a bigint from 64 bits up", () => {
  const parsed = ["i32", "u64", "usize", "f64"].map((type) => Str.from("0").parse(type));
  expect(parsed).toEqual([0, 0n, 0n, 0]);
  expect(Str.from("-0").parse("i8")).toBe(0);
});

test("a failure names the text, the type and the cause", () => {
  expect(thrown(() => Str.from("42\n").parse("u8")).message).toBe(
    'cannot parse "42\\n" as u8: it has no digit at byte 2\n  help: trim() it first',
  );
  expect(() => Str.from("1").parse("int")).toThrow(/`type` must be .* got int/);
});

test.each(["9", "0", "1.", "e", " "])("a million times %j is parsed or refused", (piece) => {
  for (const type of ["u128", "f32", "f64", "char"]) {
    const error = thrown(() => Str.from(`${piece.repeat(1e6)}x`).parse(type));
    expect(error).toBeInstanceOf(ParseError);
    expect(error.message.length).toBeLessThan(200);
  }
});

test("any template gives text or a TypeError of ours", () => {
  const pieces = [..."{{{}}}::<^>+-#0.*$?xe1 é😀a_", "{}", "{:", "65535", "99999999999999999999"];
  const values = [1, 2.5, -3n, "a", [1], { a: 1 }, undefined, NaN];
  let made = 0;
  for (let round = 0; round < 5000; round++) {
    const { list, pick } = random(`template ${round}`);
    const template = list(7, () => pick(pieces)).join("");
    try {
      made += +(format(template, ...list(2, () => pick(values))).len() >= 0);
    } catch (error) {
      expect(String(error), template).toMatch(/^TypeError: (.* in the format string |`\{)/s);
    }
  }
  expect(made).toBeGreaterThan(300);
});

test.each(["{", "{ ", "{:", "{a", "{:1", "{:.1", " "])(
  "a template of %j, then many blanks or digits, ends",
  (start) => {
    for (const filler of [" ", "1", start]) {
      expect(() => format(`${start}${filler.repeat(2e5)}!{`)).toThrow(TypeError);
    }
  },
);
