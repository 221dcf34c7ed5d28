import { OptionDefaults } from "typedoc";
import { flatHandles, runButtons, titlesFromHeadings } from "./docs/site/plugin.js";

const PAGES = `playground adopting resources ownership borrowing locks slices strings testing lint errors
  rust checks performance architecture license`;

/** @type {Partial<import("typedoc").TypeDocOptions>} */
export default {
  entryPoints: [
    "src/index.ts",
    "src/testing/index.ts",
    "src/testing/runners/vitest.ts",
    "src/testing/runners/jest.ts",
    "src/testing/runners/mocha.ts",
    "src/testing/runners/node-test.ts",
    "src/eslint/index.ts",
  ],
  projectDocuments: PAGES.split(/\s+/).map((page) => `docs/${page}.md`),
  out: "docs/api",
  plugin: [titlesFromHeadings, flatHandles, runButtons],
  customCss: "docs/site/site.css",
  headings: { readme: false, document: false },
  includeHierarchySummary: false,
  blockTags: [...OptionDefaults.blockTags, "@rust"],
  groupOrder: [
    "Documents",
    "Ownership",
    "Resources",
    "Borrowing",
    "Shared ownership",
    "Locks",
    "Slices",
    "Strings",
    "Errors",
    "*",
  ],
  sort: ["documents-first", "static-first", "alphabetical-ignoring-documents"],
  sortEntryPoints: false,
  navigation: { includeFolders: false },
  searchInComments: true,
  searchInDocuments: true,
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  validation: { notDocumented: true, invalidLink: true, notExported: true },
  // Helper types that users meet in a signature and never have to name.
  intentionallyNotExported:
    `Bare BytesMutator Consuming Container Copyable CopyFields Holding Instance
    List ownershipBrand ownershipKind Printer Scan TesterContext Verdict Widen`.split(/\s+/),
  // Keys that only tell types apart.
  intentionallyNotDocumented: [
    "Char.__type.[charBrand]",
    "DeepReadonly.__type.[bareForm]",
    "DeepReadonly.__type.[sharedForm]",
    "immutable.O.__type.move",
    "immutable.O.__type.state",
    "Immutable.__type.[sharedForm]",
    "own.T.__type.[Symbol.dispose]",
    "Owned.intoFields.__type.move",
    "Owned.intoFields.__type.state",
    "ResourceOptions.borrowsFrom.__type.[ownershipBrand]",
  ].map((name) => `ownership-ts.${name}`),
  treatWarningsAsErrors: true,
};
