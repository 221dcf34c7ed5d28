import { transformSync } from "esbuild";
import { configure, immutable, own, OwnershipError, RustString, swap, Vec } from "ownership-ts";
import { afterEach, expect, test } from "vitest";
import { readFixture } from "./fixture.js";
import {
  bindingPrograms,
  parseAnswer,
  printTypeScript,
  rustSource,
  straightPrograms,
} from "./programs.js";

let line, next, drops;
const fresh = () => ({ id: next++, log: [] });
const bindings = {
  Vec,
  own,
  immutable,
  swap,
  twin: ({ a, b }) => ({ a: a.clone(), b: b.clone() }),
  RustString,
  fresh,
  make: () => own(fresh(), { drop: (d) => drops.push(d.id), clone: fresh }),
  see: () => {},
  at: (index) => (line = index),
};

// The same programs with `views: "debug"`. That allows no destructor, so what they read is compared.
const OPTION = { views: "debug" };
let seen = [];
const optional = {
  ...bindings,
  Vec: { of: (...items) => Vec.from(items, OPTION) },
  own: (value, options) => own(value, options ?? OPTION),
  make: () => own(fresh(), OPTION),
  see: (value) => seen.push(value),
};
const always = { ...optional, Vec, own, make: () => own(fresh()) };

function suite(name, programs) {
  const source = `[${programs.map((program) => printTypeScript("program", program, { counted: true })).join(",\n")}]`;
  const { code } = transformSync(`const programs = ${source}`, { loader: "ts", target: "es2022" });
  const compile = (names) =>
    new Function(...Object.keys(names), `${code}; return programs`)(...Object.values(names));
  const compiled = compile(bindings);
  return {
    programs,
    compile,
    compiled,
    answers: readFixture(name, rustSource(programs)).map(parseAnswer),
  };
}
const SUITES = {
  straight: suite("straight", straightPrograms()),
  bindings: suite("bindings", bindingPrograms()),
};

function run(program) {
  [next, drops] = [0, []];
  try {
    program();
    return { drops };
  } catch (error) {
    if (!(error instanceof OwnershipError)) throw error;
    return { line, code: error.code };
  }
}

afterEach(() => configure({ trace: false, debug: false }));

test.each(
  Object.keys(SUITES).flatMap((name) => [
    [name, false],
    [name, true],
  ]),
)(
  "each %s program stops where rustc stops it, or drops in Rust's order (tracing: %s)",
  (name, trace) => {
    const { programs, compiled, answers } = SUITES[name];
    configure({ trace });
    const disagreements = answers.flatMap((rust, index) => {
      const ours = run(compiled[index]);
      const agrees = rust.drops
        ? String(rust.drops) === String(ours.drops)
        : rust.line === ours.line && rust.codes.includes(ours.code);
      return agrees ? [] : [{ program: printTypeScript(`p${index}`, programs[index]), rust, ours }];
    });
    expect(disagreements.slice(0, 3)).toEqual([]);
  },
);

test.each(Object.keys(SUITES))(
  'with `views: "debug"`, each %s program keeps its result',
  (name) => {
    const { programs, compile, answers } = SUITES[name];
    const [reference, ours] = [always, optional].map(compile);
    const outcome = (program, debug) => {
      configure({ debug });
      seen = [];
      const { line, code } = run(program);
      return { line, code, seen };
    };
    for (const [index, rust] of answers.entries()) {
      const text = printTypeScript(`p${index}`, programs[index]);
      const debugged = outcome(ours[index], true);
      expect(debugged, text).toEqual(outcome(reference[index], false));
      expect(debugged.line, text).toBe(rust.line);
      if (rust.drops) expect(outcome(ours[index], false), text).toEqual(debugged);
      else expect(rust.codes, text).toContain(debugged.code);
    }
  },
);

function countCodes({ compiled }) {
  const counts = {};
  for (const program of compiled) {
    const { code = "ok" } = run(program);
    counts[code] = (counts[code] ?? 0) + 1;
  }
  return counts;
}

test("the programs about bindings meet their own codes often", () => {
  const { E0384, E0509, E0596, ok } = countCodes(SUITES.bindings);
  expect(Math.min(E0384, E0509, E0596)).toBeGreaterThanOrEqual(30);
  expect(ok).toBeGreaterThan(800);
});

test("the programs meet every code often, and many of them compile", () => {
  const counts = countCodes(SUITES.straight);
  expect(Object.keys(counts).sort()).toEqual([
    "E0382",
    "E0499",
    "E0502",
    "E0505",
    "E0506",
    "E0594",
    "E0596",
    "E0597",
    "ok",
  ]);
  expect(Math.min(...Object.values(counts))).toBeGreaterThanOrEqual(30);
  expect(counts.ok).toBeGreaterThan(1000);
});
