import { expect, test } from "vitest";
import { open, run, shownBy } from "./site.js";

const PAGE = "documents/Ownership_and_drop.html";

/** The first example of a page, and a function that runs other code in it. */
async function editor(options) {
  const { page, requests } = await open(PAGE, options);
  const example = page.locator(".example").first();
  const texts = async (code) => {
    await example.getByRole("textbox").fill(code);
    return (await run(example)).map(({ text }) => text);
  };
  return { page, requests, example, texts };
}

test("the compiler loads with the first Run, and once", async () => {
  const { requests, example } = await editor();
  const loads = () => requests.filter((url) => url.endsWith("compiler.js")).length;
  expect(loads()).toBe(0);
  await run(example);
  await run(example);
  expect(loads()).toBe(1);
});

test("the output comes from the code, and never from its comments", async () => {
  const { texts } = await editor();
  expect(await texts("1 + 1; // => 3\n2; // throws E0382\n({ a: [1n] }) // => 0")).toEqual([
    "2",
    "no error",
    "{ a: [1n] }",
  ]);
  expect(
    await texts("const a = own([1]); console.log(a, a.value, 'x'); a.drop(); console.log(a)"),
  ).toEqual(["Owned([1]) [1] x", "Owned(<dropped>)"]);
  expect(await texts("")).toEqual(["It ran, and printed nothing."]);
});

test("an error shows its whole message, with places in the code as it is written", async () => {
  const { texts } = await editor();
  const code = `import { own } from "ownership-ts"; const a: Owned<number[]> = own([1]); a.move();\na.value;`;
  expect(await texts(code)).toEqual([
    [
      "MoveError: E0382: use of moved value `Array`",
      `  moved here: app.ts:1:${code.indexOf("move") + 1}`,
      "  used here: app.ts:2:3",
      "  help: use the new owner, or clone it first",
    ].join("\n"),
  ]);
});

test("using ends in reverse order, awaits, and loses no error", async () => {
  const { texts } = await editor();
  const shown = await texts(`
    const named = (name: string) => ({ [Symbol.dispose]() { console.log(name); } });
    function early() { using a = named("a"), none = null, b = named("b"); return 1; }
    early(); // => 1
    using last = { [Symbol.dispose]() { throw new Error("second"); } };
    await using slow = own(1, { dropAsync: async () => { await null; console.log("slow"); } });
    throw new Error("first") // the end`);
  expect(shown).toEqual([
    "b",
    "a",
    "1",
    "slow",
    "Error: first\nand then, as a scope ended:\nError: second",
  ]);
  expect(await texts("using n = 1;")).toEqual(["TypeError: this value is not disposable"]);
});

test("timers are waited for, and their errors and lost rejections are shown", async () => {
  const { texts } = await editor();
  const code = `Promise.reject(new Error("lost")); setTimeout(() => { console.log("late"); throw 1; }, 100);`;
  expect(await texts(code)).toEqual(["Error: lost", "late", "Uncaught 1"]);
});

test("a syntax error and an import of Node's are shown", async () => {
  const { texts } = await editor();
  expect(await texts("1;\nconst = ;")).toEqual([
    expect.stringMatching(/^SyntaxError: .*\(2:\d+\)/),
  ]);
  expect(await texts("let a; let a;")).toEqual([expect.stringMatching(/^SyntaxError: .*declared/)]);
  expect(await texts('import fs from "node:fs"; fs;')).toEqual([
    'Error: "node:fs" cannot be imported in a browser',
  ]);
});

test("an endless loop is stopped, and the page answers meanwhile", async () => {
  const { page, example, texts } = await editor();
  const endless = texts("for (;;) console.log('again');");
  await example.getByText("Further output is left out.").waitFor();
  expect((await run(page.locator(".example").nth(1))).length).toBeGreaterThan(0);
  expect((await endless).at(-1)).toMatch(/^Stopped after 5 seconds/);
  expect(await texts("1; // => 1")).toEqual(["1"]);
});

test("output is text", async () => {
  const { example, texts } = await editor();
  const html = "<img src=x><b>b</b>";
  expect(await texts(`console.log("${html}"); throw new Error("${html}");`)).toEqual([
    html,
    `Error: ${html}`,
  ]);
  expect(await example.locator("output :is(img, b)").count()).toBe(0);
});

test("the keyboard alone edits, runs and resets", async () => {
  const { page, example } = await editor();
  const code = example.getByRole("textbox");
  const before = await code.textContent();
  await code.focus();
  await page.keyboard.press("Control+a");
  await page.keyboard.type("const n = 8 / 2;\nn; // => ?");
  await page.keyboard.press("Control+Enter");
  expect(await shownBy(example)).toEqual([{ kind: "value", line: 2, text: "4" }]);

  // Past TypeDoc's Copy button and Run.
  for (let i = 0; i < 3; i++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  expect(await code.textContent()).toBe(before);
  await page.keyboard.press("Enter");
  expect((await shownBy(example))[0]).toEqual({ kind: "value", line: 7, text: "2" });
});

test.each([1400, 375])(
  "at %i px the playground shows each error with its timeline",
  async (width) => {
    const { page } = await open("documents/Playground.html", { viewport: { width, height: 800 } });
    const example = page.locator(".example:visible");
    for (const [at, [error, event]] of [
      ["E0382", "move"],
      ["E0502", "borrowMut"],
      ["E0597", "borrow"],
      ["CharBoundaryError", "borrow"],
    ].entries()) {
      await page.getByRole("radio").nth(at).check();
      const shown = await run(example);
      expect(shown.find(({ kind }) => kind === "error").text).toContain(error);
      expect(shown.at(-1).text).toMatch(
        new RegExp(`own .*app.ts:\\d+ +using .*${event} .*drop `, "s"),
      );
      const [left, right] = await example
        .locator(".pane")
        .evaluateAll((panes) => panes.map((pane) => pane.offsetTop));
      expect(left === right).toBe(width > 1000);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(
        width,
      );
    }
  },
);

test("an error has a colour of its own in each theme", async () => {
  const colours = [];
  for (const colorScheme of ["light", "dark"]) {
    const { example } = await editor({ colorScheme });
    await run(example);
    for (const kind of [".error", ".value"])
      colours.push(
        await example
          .locator(kind)
          .first()
          .evaluate((row) => globalThis.getComputedStyle(row).color),
      );
  }
  expect(new Set(colours).size).toBe(4);
});
