import { Linter } from "eslint";
import { own, RustString, Vec } from "ownership-ts";
import ownership from "ownership-ts/eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { WRITING } from "../../src/eslint/syntax/names.js";
import { compile, typeErrors } from "../compile.js";
import { BORROWS, DANGLING, HEADER, IMPLICIT, MOVES, RELEASES } from "./cases.js";
import { describeCases, sourceOf } from "./describe.js";
import { lint } from "./lint.js";

const wrap = (body) => sourceOf(HEADER, body);

describeCases(HEADER, { MOVES, BORROWS, DANGLING, IMPLICIT, RELEASES });

test("a message starts with its code and names the other lines", () => {
  const source = `import { own } from "ownership-ts";
    const a = own(1);
    const r = a.ref();
    a.drop();
    r.value;
    a.value;
    export function dangle() {
      using b = own(1);
      return b.ref();
    }`;
  expect(lint([source])[0].map(({ message }) => message)).toEqual([
    "E0505: cannot drop `a` because it is borrowed as immutable on line 3, and that borrow is used on line 5.",
    "E0382: use of `a`, which was dropped on line 4.",
    "E0597: `b` from line 8 does not live long enough: it ends when the function returns. Move or clone it, or return plain data.",
  ]);
});

test("suggestions mend the code, and are left out where they would break it", () => {
  const source = wrap(`
    const a = own([1]); take(a);
    const g = own(1).borrow();
    const f = own(handle);
    () => { const noAwait = own(handle); };
    () => { const returned = own(resource); if (flag()) return returned; };`);
  const fixed = lint([source])[0].map(({ suggestions: [first] = [], line }) => {
    if (!first) return undefined;
    const { range, text } = first.fix;
    return (source.slice(0, range[0]) + text + source.slice(range[1])).split("\n")[line - 1].trim();
  });
  expect(fixed).toEqual([
    "const a = own([1]); take(a.move());",
    "using g = own(1).borrow();",
    "await using f = own(handle);",
    undefined,
    undefined,
  ]);
});

test("each rule works with the others switched off", () => {
  const source = wrap(
    `{${[MOVES, BORROWS, DANGLING, IMPLICIT, RELEASES].map((cases) => Object.values(cases)[0]).join("\n}{")}\n}`,
  );
  const [all] = lint([source]);
  const names = Object.keys(ownership.configs.recommended.rules);
  for (const name of names) {
    const [alone] = lint(
      [source],
      Object.fromEntries(names.map((other) => [other, other === name ? 2 : 0])),
    );
    expect(alone).not.toEqual([]);
    expect(alone).toEqual(all.filter(({ ruleId }) => ruleId === name));
  }
});

test("without type information it says what to configure", () => {
  const config = [ownership.configs.recommended, { languageOptions: { parser: tseslint.parser } }];
  expect(() => new Linter().verify("let a;", config, "a.ts")).toThrow("projectService: true");
});

test("any other file without types gets one message, or none where types are switched off", () => {
  const messages = (name, parserOptions = {}) =>
    new Linter()
      .verify("let a;", [ownership.configs.strict, { languageOptions: { parserOptions } }], name)
      .map(({ message }) => message);
  for (const name of ["a.mts", "a.cts", "a.tsx", "a.ts"])
    expect(messages(name)).toEqual([expect.stringContaining("no type information")]);
  expect(messages("a.mts", { projectService: false })).toEqual([]);
  expect(messages("a.js")).toEqual([]);
});

test("the suggestion for a view wraps it in unchecked, and imports that", () => {
  const body = `declare const key: Owned<Uint8Array>; const body = key.value; fetch("", { body });`;
  const sources = [
    "import { own, type Owned }",
    "import type { Owned }",
    "import { type Owned, unchecked as bare }",
  ].map((names) => `${names} from "ownership-ts";\n${body}`);
  const fixed = lint(sources).map(([{ suggestions }], at) => {
    const { range, text } = suggestions[0].fix;
    return sources[at].slice(0, range[0]) + text + sources[at].slice(range[1]);
  });
  const { program, names } = compile(fixed);
  expect(
    names
      .flatMap((name) => typeErrors(program, name))
      .filter((error) => /unchecked'|bare'/.test(error)),
  ).toEqual([]);
  expect(fixed.map((source) => /\{ body: .*\}/.exec(source)[0])).toEqual([
    "{ body: unchecked(body) }",
    "{ body: unchecked(body) }",
    "{ body: bare(body) }",
  ]);
  expect(lint(fixed)).toEqual([[], [], []]);
});

test("recommended is strict without the rules for disposables and proxies", () => {
  const { strict, recommended } = ownership.configs;
  expect(Object.keys(strict.rules).filter((name) => !(name in recommended.rules))).toEqual([
    "ownership/no-misused-disposable",
    "ownership/require-unchecked",
  ]);
});

test("the methods that it takes for writes are those that a shared reference refuses", () => {
  const refused = new Set();
  for (const make of [() => own([1]), () => Vec.of(1, 2), () => RustString.from("ab")]) {
    const methods = Object.getPrototypeOf(Object.getPrototypeOf(make().ref()));
    for (const name of Object.getOwnPropertyNames(methods).filter(
      (name) => !/^_|^value$/.test(name),
    )) {
      for (const args of [[1, 1], ["a"], [0, "a"], [() => 0], [Vec.new()]]) {
        const shared = make().ref();
        try {
          shared[name](...args);
        } catch (error) {
          if (/E059[46]/.test(error.code)) refused.add(name);
        }
      }
    }
  }
  expect([...refused].sort()).toEqual([...WRITING, "replace"].sort());
});
