import { setImmediate } from "node:timers/promises";
import { format } from "node:util";
import { configure } from "ownership-ts";
import "ownership-ts/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { compile, typeErrors } from "../compile.js";
import { lint } from "../eslint/lint.js";
import { marksIn, reported } from "../eslint/marks.js";
import { allExamples } from "./examples.js";
import { extract, isSuite } from "./extract.js";
import { countClaims, withImports } from "./program.js";

const examples = allExamples();
const named = (list) => list.map((example, index) => [example.place, example, index]);

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("the README, the manual and TSDoc all have examples", () => {
  const sources = new Set(examples.map(({ path }) => path.split("/")[0]));
  expect(sources).toEqual(new Set(["README.md", "docs", "src"]));
});

test("every example type-checks", () => {
  const sources = examples.map(({ code }) => withImports(code));
  const { program, names } = compile([...sources, 'import "ownership-ts/vitest";']);
  const errors = examples.flatMap(({ place }, index) =>
    typeErrors(program, names[index]).map((error) => `${place}: ${error}`),
  );
  expect(errors).toEqual([]);
});

describe("the lint rules report just the marked lines", () => {
  const linted = examples.filter(
    ({ path, code }) => path === "docs/lint.md" || marksIn(code).length,
  );
  const messages = lint(linted.map(({ code }) => withImports(code)));
  test.each(named(linted))("%s", (_, { code }, index) => {
    expect(reported(messages[index])).toEqual(marksIn(code));
  });
});

describe("an example does what it claims", () => {
  test.each(named(examples.filter((example) => !isSuite(example))))("%s", async (_, example) => {
    const { code, output } = example;
    const [folder, claims, printed] = [extract(example), [], []];
    configure({ trace: withImports(code).includes("ownership-ts/testing") });
    vi.stubGlobal("claims", claims);
    vi.spyOn(process, "cwd").mockReturnValue(folder.slice(0, -1));
    vi.spyOn(console, "log").mockImplementation((...items) => printed.push(format(...items)));

    const error = await import(`${folder}app.js`).then(
      () => undefined,
      (thrown) => thrown,
    );
    await setImmediate();

    if (output !== undefined) {
      const text = [...printed, ...(error ? [String(error)] : [])].join("\n");
      expect(text.replaceAll(folder, "")).toBe(output);
    } else {
      // What the lint rules call a Rust error is one at run time too.
      expect(error?.code ?? error).toBe(/E\d+/.exec(marksIn(code).join())?.[0]);
    }
    for (const [line, actual, claimed] of claims) expect(actual, `line ${line}`).toEqual(claimed);
    expect(new Set(claims.map(([line]) => line)).size).toBe(countClaims(code));
  });
});
