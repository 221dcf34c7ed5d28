// Asks rustc, and records its answers under fixtures/ so that the tests need no Rust.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFixture } from "./fixture.js";
import {
  bindingPrograms,
  branchingBindingPrograms,
  branchingPrograms,
  printRust,
  rustSource,
  straightPrograms,
} from "./programs.js";
import { kept } from "./kept-cases.js";
import { parsing } from "./parse-cases.js";
import { SUITES, suiteSource } from "./std-cases.js";

const version = execFileSync("rustc", ["--version"], { encoding: "utf8" }).trim();
const folder = mkdtempSync(join(tmpdir(), "ownership-record-"));
const prelude = readFileSync(new URL("prelude.rs", import.meta.url), "utf8");
const BIG = { encoding: "utf8", maxBuffer: 2 ** 30 } as const;

function rustc(source, ...flags) {
  writeFileSync(join(folder, "main.rs"), `${source}\n${prelude}`);
  return spawnSync(
    "rustc",
    ["--edition=2021", "--cap-lints=allow", "--error-format=short", ...flags, "main.rs"],
    { ...BIG, cwd: folder },
  );
}

/** The error codes of each of `functions`, which stand one a line. */
function codesOf(functions) {
  const codes = functions.map(() => new Set());
  const { stderr } = rustc(functions.join("\n"), "--crate-type=lib", "--emit=metadata");
  for (const [text, line, code] of stderr.matchAll(
    /^main\.rs:(\d+):\d+: error(?:\[(E\d+)\])?.*/gm,
  )) {
    if (!/^E0(38[24]|499|50[25679]|59[467])$/.test(code))
      throw new Error(`not a borrow error: ${text}\n${functions[line - 1]}`);
    codes[line - 1].add(code);
  }
  return codes.map((set) => [...set].sort());
}

function run(source) {
  const { status, stderr } = rustc(source);
  if (status) throw new Error(stderr);
  return execFileSync(join(folder, "main"), BIG).slice(0, -1).split("\n");
}

function recordStraight(name, programs) {
  const prefixes = programs.flatMap((program, index) =>
    program.map((_, line) => printRust(`p${index}_${line}`, program, line + 1)),
  );
  const codes = codesOf(prefixes);
  const answers = programs.map((program) => {
    const mine = codes.splice(0, program.length);
    const line = mine.findIndex((found) => found.length);
    return line < 0 ? undefined : [line, ...mine[line]].join(" ");
  });
  const accepted = [...programs.keys()].filter((index) => !answers[index]);
  const drops = run(
    `${accepted.map((index) => printRust(`p${index}`, programs[index])).join("\n")}
    fn main() { ${accepted.map((index) => `report(p${index});`).join(" ")} }`,
  );
  accepted.forEach((index, at) => (answers[index] = drops[at]));
  writeFixture(name, version, rustSource(programs), answers);
}

function recordBranching(name, programs) {
  const source = rustSource(programs);
  writeFixture(
    name,
    version,
    source,
    codesOf(source.split("\n")).map((codes) => (codes.length ? `0 ${codes.join(" ")}` : "ok")),
  );
}

try {
  const wanted = (name) => process.argv.length < 3 || process.argv.includes(name);
  if (wanted("straight")) recordStraight("straight", straightPrograms());
  if (wanted("bindings")) recordStraight("bindings", bindingPrograms());
  if (wanted("branching")) recordBranching("branching", branchingPrograms());
  if (wanted("branching-bindings"))
    recordBranching("branching-bindings", branchingBindingPrograms());
  for (const [name, cases] of Object.entries({ ...SUITES, kept, parsing })) {
    const source = suiteSource(cases());
    if (wanted(name)) writeFixture(name, version, source, run(source));
  }
} finally {
  rmSync(folder, { recursive: true });
}
