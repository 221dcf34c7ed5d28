// Loaded with every page of the site.
import { makeRunnable } from "./example.js";
import { offerChoices } from "./playground.js";

/** It imports another package, uses a global of Node's, or is a tool's config file. */
const NEEDS_NODE =
  /(from|import) "(?!ownership-ts(\/testing)?")|\b(Buffer|process)\.|^\/\/ \S+\.[jt]s\n/;

const isPlayground = /\/Playground(\.html)?$/.test(location.pathname);

for (const code of document.querySelectorAll<HTMLElement>("pre > code:is(.ts, .js)")) {
  for (const lineBreak of code.querySelectorAll("br")) lineBreak.replaceWith("\n");
  if (!NEEDS_NODE.test(code.textContent)) makeRunnable(code, isPlayground);
}
if (isPlayground) offerChoices(document.querySelector(".tsd-typography")!);
