// Opens the built site from `file://`, with no network.
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../browser.js";

export const site = new URL("../../docs/api/", import.meta.url);

const browser = await launchChromium();
afterAll(() => browser.close());

/** The page at `path`, and what it has asked for. An uncaught error in it fails the test. */
export async function open(path, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const [requests, errors] = [[], []];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
    expect(requests.filter((url) => !/^(file|blob|data):/.test(url))).toEqual([]);
  });
  await page.goto(new URL(path, site).href);
  return { page, requests };
}

/** What `example` shows once its run has ended. */
export async function shownBy(example) {
  await example.locator('output[aria-busy="false"]').waitFor({ state: "attached" });
  return example.locator(".pane > span").evaluateAll((rows) =>
    rows.map((row) => {
      const [, line, text] = /^(?:line (\d+): )?(.*)\n$/s.exec(row.textContent);
      return { kind: row.className, line: line && Number(line), text };
    }),
  );
}

export async function run(example) {
  await example.getByRole("button", { name: "Run", exact: true }).click();
  return shownBy(example);
}
