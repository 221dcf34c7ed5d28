import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { open, run, site } from "./site.js";

const pages = readdirSync(site, { recursive: true }).filter((name) => name.endsWith(".html"));
const html = (path) => readFileSync(new URL(path, site), "utf8");
const textOf = (markup) => markup.replace(/<[^>]*>/g, "");

test("each error code under Throws links to a section of the Errors page", () => {
  const tags = pages
    .flatMap((path) => html(path).match(/<div class="tsd-tag-throws">.*?<\/div>/gs) ?? [])
    .join();
  const links = Array.from(
    tags.matchAll(/href="..\/documents\/Errors.html#(e\d+)"/g),
    ([, id]) => id,
  );
  expect(links.length).toBe(tags.match(/E0\d{3}/g).length);
  for (const id of new Set(links)) expect(html("documents/Errors.html")).toContain(`id="${id}"`);
});

test("a search for a code finds its section first", async () => {
  const { page } = await open("index.html");
  await page.locator("#tsd-search-trigger").click();
  await page.locator("#tsd-search-input").pressSequentially("E0597", { delay: 50 });
  await expect
    .poll(() => page.locator("#tsd-search-results a").first().getAttribute("href"), {
      timeout: 20_000,
    })
    .toMatch(/Errors.html#e0597$/);
});

test("no function's or member's signature shows `any` or a conditional type", () => {
  const signatures = pages
    .filter((path) => !path.startsWith("types"))
    .flatMap((path) =>
      (html(path).match(/<div class="tsd-signature[ "].*?<\/div>/gs) ?? []).map(textOf),
    );
  expect(signatures.length).toBeGreaterThan(500);
  expect(
    signatures.filter((text) => /\bany\b|infer |\s\?\s/.test(text.replaceAll("&nbsp;", " "))),
  ).toEqual([]);
});

test("a page opens with its common overload, and a large class is grouped", () => {
  expect(textOf(html("functions/ownership-ts.own.html"))).toMatch(
    /Makes the one owner[^]*Owns a Copy value/,
  );
  for (const name of ["Vec", "Slice", "RustString", "Str"]) {
    const text = textOf(html(`classes/ownership-ts.${name}.html`));
    expect([text.includes("Searching"), text.includes("Methods")]).toEqual([true, false]);
  }
});

test("the sidebar groups the manual", async () => {
  const { page } = await open("index.html");
  await expect
    .poll(() => page.locator("#tsd-nav-container > li > details > summary").allInnerTexts())
    .toEqual(["Start", "Guides", "Reference", "Modules"]);
});

test.each([390, 1280])(
  "at %i px nothing in the manual or the playground is clipped",
  async (width) => {
    const { page } = await open("index.html", { viewport: { width, height: 800 } });
    const clipped = () =>
      page
        .locator("html, .col-content :is(pre, table, .pane)")
        .evaluateAll((all) =>
          all
            .filter((each) => each.scrollWidth > each.clientWidth + 1)
            .map((each) => each.textContent.slice(0, 60)),
        );
    for (const path of pages.filter((name) => /^(index|documents|functions)/.test(name))) {
      await page.goto(new URL(path, site).href);
      expect(await clipped(), path).toEqual([]);
    }
    await page.goto(new URL("documents/Playground.html", site).href);
    const example = page.locator(".example:visible");
    await run(example);
    expect(await clipped()).toEqual([]);
    const [gutter, code] = await example
      .locator(".gutter, code")
      .evaluateAll((both) =>
        both.map((each) => Math.round(each.lastElementChild.getBoundingClientRect().bottom / 8)),
      );
    expect(Math.abs(gutter - code)).toBeLessThanOrEqual(1);
  },
);
