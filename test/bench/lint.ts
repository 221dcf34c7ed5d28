// `npm run bench:lint`: what the built plugin adds to a type-aware lint, and how that grows.
import { Linter } from "eslint";
import { readdirSync, readFileSync } from "node:fs";
import tseslint from "typescript-eslint";
import ownership from "../../dist/tools/eslint.js";
import { compile } from "../compile.js";
import { branchingPrograms, printTypeScript, TS_HEADER } from "../conformance/programs.js";
import { duration, heading, median, ratio, row } from "./measure.js";

const ROUNDS = Number(process.env.ROUNDS ?? 7);

/** Lints `sources` from a new program, so that no type is known yet. Gives the time in ns. */
function lint(sources, configs, onlyOurs = false) {
  globalThis.gc();
  const start = process.hrtime.bigint();
  const { program, names } = compile(sources);
  const parsing = {
    languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program] } },
  };
  const linter = new Linter();
  if (onlyOurs)
    names.forEach((name) => program.getSemanticDiagnostics(program.getSourceFile(name)));
  let ours = 0;
  sources.forEach((source, index) => {
    // Only this method of the linter can time rules.
    const { messages } = linter.verifyAndFix(source, [...configs, parsing], {
      filename: names[index],
      fix: false,
      stats: onlyOurs,
    });
    if (messages.some(({ fatal }) => fatal)) throw new Error(messages[0].message);
    if (onlyOurs)
      for (const { total } of Object.values(linter.getTimes().passes[0].rules)) ours += total * 1e6;
  });
  return onlyOurs ? ours : Number(process.hrtime.bigint() - start);
}

/** The median of each function's result. They take turns, after a round to warm up. */
function medians(...functions) {
  const rounds = Array.from({ length: ROUNDS + 1 }, () => functions.map((fn) => fn())).slice(1);
  return functions.map((_, index) => median(rounds.map((round) => round[index])));
}

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const programs = branchingPrograms()
  .slice(0, 500)
  .map((program, index) => printTypeScript(`p${index}`, program));
const written = ["docs/examples", "test/core", "test/owned", "test/slice", "test/view"].flatMap(
  (folder) =>
    readdirSync(new URL(`../../${folder}`, import.meta.url)).map((name) =>
      read(`${folder}/${name}`).replace("../support", "./support"),
    ),
);
const CORPORA = {
  "the examples and the tests of the core": [...written, read("test/conformance/teaching.test.ts")],
  "500 random programs, all handle calls": Array.from({ length: 25 }, (_, file) =>
    [TS_HEADER, ...programs.slice(file * 20, file * 20 + 20)].join("\n"),
  ),
};

const base = tseslint.configs.recommendedTypeChecked;
heading("files", "without", "with the plugin", "ratio");
for (const [name, sources] of Object.entries(CORPORA)) {
  const [without, both] = medians(
    () => lint(sources, base),
    () => lint(sources, [...base, ownership.configs.strict]),
  );
  row(name, duration(without), duration(both), ratio(both, without));
}

const SHAPES = {
  "many owners": (i) =>
    `using a${i} = make(); const r${i} = a${i}.ref(); if (flag()) see(r${i}.value.id); a${i}.value.log.push(1); a${i}.move().drop();`,
  "one owner, many borrows": (i) =>
    `const r${i} = all.refMut(); while (flag()) { r${i}.value.log.push(1); if (flag()) return; } { using g = all.borrow(); see(g.value.id); }`,
  "flags and disposables": (i) =>
    `{ const a = make(), n${i} = a.value.id; if (n${i} > 1) a.drop(); if (n${i} <= 1) a.drop(); using d = { [Symbol.dispose]() {} }; }`,
  "a chain of reborrows": (i) =>
    `const r${i} = ${i ? `r${i - 1}` : "all"}.refMut(); r${i}.value.log.push(1);`,
};
heading("one function of", "100 parts", "1,000 parts", "ratio");
for (const [name, part] of Object.entries(SHAPES)) {
  const [short, long] = medians(
    ...[100, 1000].map((parts) => {
      const body = Array.from({ length: parts }, (_, i) => part(i)).join("\n");
      const source = `${TS_HEADER}\nfunction long() {\nusing all = make();\n${body}\n}`;
      return () => lint([source], [ownership.configs.strict], true);
    }),
  );
  row(name, duration(short), duration(long), ratio(long, short));
}
