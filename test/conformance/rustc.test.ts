import { transformSync } from "esbuild";
import { configure, own, OwnershipError, RustString, Vec } from "ownership-ts";
import { afterEach, expect, test } from "vitest";
import { readFixture } from "./fixture.js";
import { parseAnswer, printTypeScript, rustSource, straightPrograms } from "./programs.js";

const programs = straightPrograms();
const answers = readFixture("straight", rustSource(programs)).map(parseAnswer);

let line, next, drops;
const fresh = () => ({ id: next++, log: [] });
const bindings = {
  Vec,
  RustString,
  fresh,
  make: () => own(fresh(), { drop: (d) => drops.push(d.id), clone: fresh }),
  see: () => {},
  at: (index) => (line = index),
};
const source = `[${programs.map((program) => printTypeScript("program", program, { counted: true })).join(",\n")}]`;
const { code } = transformSync(`const programs = ${source}`, { loader: "ts", target: "es2022" });
const compiled = new Function(...Object.keys(bindings), `${code}; return programs`)(
  ...Object.values(bindings),
);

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

afterEach(() => configure({ trace: false }));

test.each([false, true])(
  "each program stops where rustc stops it, or drops in Rust's order (tracing: %s)",
  (trace) => {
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

test("the programs meet every code often, and many of them compile", () => {
  const counts = {};
  for (const program of compiled) {
    const { code = "ok" } = run(program);
    counts[code] = (counts[code] ?? 0) + 1;
  }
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
