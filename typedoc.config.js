import { Converter, OptionDefaults } from "typedoc";

const PAGES = `ownership borrowing slices strings testing lint errors rust checks performance
  architecture license`;

/** Names a page by its heading, so that it needs no front matter, which would show on a forge. */
function titlesFromHeadings(app) {
  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    page.name = /^# (.+)/.exec(page.content[0].text)[1];
  });
}

/** @type {Partial<import("typedoc").TypeDocOptions>} */
export default {
  entryPoints: [
    "src/index.ts",
    "src/testing/index.ts",
    "src/testing/vitest.ts",
    "src/eslint/index.ts",
  ],
  projectDocuments: PAGES.split(/\s+/).map((page) => `docs/${page}.md`),
  out: "docs/api",
  plugin: [titlesFromHeadings],
  blockTags: [...OptionDefaults.blockTags, "@rust"],
  groupOrder: [
    "Documents",
    "Ownership",
    "Borrowing",
    "Shared ownership",
    "Slices",
    "Strings",
    "Errors",
    "*",
  ],
  sortEntryPoints: false,
  navigation: { includeGroups: true, includeFolders: false },
  searchInComments: true,
  searchInDocuments: true,
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  validation: { notDocumented: true, invalidLink: true, notExported: true },
  // Helper types that users meet in a signature and never have to name.
  intentionallyNotExported: [
    "BytesMutator",
    "Container",
    "Copyable",
    "Printer",
    "Scan",
    "SyncDrop",
    "TesterContext",
    "Verdict",
    "Widen",
  ],
  // Keys that only tell types apart.
  intentionallyNotDocumented: [
    "Char.__type.[charBrand]",
    "DeepReadonly.__type.[sharedForm]",
    "own.T.__type.[dispose]",
  ].map((name) => `ownership-ts.${name}`),
  treatWarningsAsErrors: true,
};
