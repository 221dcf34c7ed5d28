import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { everyExample } from "../docs/examples.js";
import { marksIn } from "../eslint/marks.js";
import { open, run, site } from "./site.js";

const examples = new Map(everyExample().map((each) => [each.code.trim(), each]));

const needsNode = (code) =>
  /"(node:|vitest|@jest|pg|generic-pool|better-sqlite3|ws|tiktoken|@tensorflow|ownership-ts\/(eslint|jest|vitest))|Buffer\.|\.config\.[jt]s/.test(
    code,
  );

function expectClaims({ code, output, place }, shown) {
  code.split("\n").forEach((text, at) => {
    const [, kind, claimed] = /; \/\/ (=>|throws) (.+)/.exec(text) ?? [];
    const row = shown.find(({ line }) => line === at + 1);
    const where = `${place}, line ${at + 1}`;
    if (kind === "=>") expect(eval(`(${row?.text})`), where).toEqual(eval(`(${claimed})`));
    else if (kind) expect(row?.text, where).toMatch(new RegExp(`^(\\w+: )?${claimed}: `));
  });
  const rest = shown.filter(({ line, kind }) => !line && /print|error/.test(kind));
  if (output !== undefined) {
    expect(rest.map(({ text }) => text).join("\n"), place).toBe(output);
  } else {
    const errors = rest.filter(({ kind }) => kind === "error");
    const marked = /E\d+/.exec(marksIn(code).join())?.[0];
    expect(
      errors.map(({ text }) => /E\d{4}/.exec(text)?.[0] ?? text),
      place,
    ).toEqual(marked ? [marked] : []);
  }
}

test("each example has a Run button unless it needs Node, and shows what it claims", async () => {
  const { page } = await open("index.html");
  const ran = new Set();
  for (const path of readdirSync(site, { recursive: true }).filter((name) =>
    /\.html$/.test(name),
  )) {
    await page.goto(new URL(path, site).href);
    const blocks = page.locator("pre > code:is(.ts, .js)");
    const found = await blocks.evaluateAll((all) =>
      all.map((code) => [code.textContent.trim(), !!code.closest(".example")]),
    );
    await page
      .locator("section[hidden]")
      .evaluateAll((all) => all.forEach((each) => (each.hidden = false)));
    for (const [at, [code, hasButton]] of found.entries()) {
      expect(hasButton, code).toBe(!needsNode(code));
      // A method that several handles have shows its example on each one's page.
      if (!hasButton || ran.has(code)) continue;
      ran.add(code);
      expectClaims(examples.get(code), await run(blocks.nth(at).locator("xpath=../..")));
    }
  }
  expect([...examples.keys()].filter((code) => !needsNode(code) && !ran.has(code))).toEqual([]);
});
