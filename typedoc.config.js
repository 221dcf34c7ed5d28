import { OptionDefaults } from "typedoc";
import { groupedMembers, MEMBER_GROUPS } from "./docs/site/groups.js";
import { manualPages, runButtons } from "./docs/site/plugin.js";
import { errorCodes, plainSignatures } from "./docs/site/reference.js";

const MANUAL = {
  Start: ["concepts", "playground", "adopting"],
  Guides:
    "watch memory lint resources testing ownership borrowing locks slices strings iterators".split(
      " ",
    ),
  Reference: ["errors", "checks", "rust", "performance", "architecture", "license"],
};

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
  projectDocuments: Object.values(MANUAL)
    .flat()
    .map((page) => `docs/${page}.md`),
  out: "docs/api",
  plugin: [manualPages(MANUAL), plainSignatures, groupedMembers, errorCodes, runButtons],
  customCss: "docs/site/site.css",
  headings: { readme: false, document: false },
  includeHierarchySummary: false,
  blockTags: [...OptionDefaults.blockTags, "@rust"],
  groupOrder: [
    ...Object.keys(MANUAL),
    "Modules",
    ...Object.keys(MEMBER_GROUPS),
    "Ownership",
    "Resources",
    "Borrowing",
    "Shared ownership",
    "Locks",
    "Slices",
    "Strings",
    "Iterators",
    "Errors",
    "Watching",
    "*",
  ],
  sort: ["documents-first", "static-first", "alphabetical-ignoring-documents"],
  sortEntryPoints: false,
  navigation: { includeFolders: false, includeGroups: true },
  searchInComments: true,
  searchInDocuments: true,
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  validation: { notDocumented: true, invalidLink: true, notExported: true },
  // Helper types that users meet in a signature and never have to name.
  intentionallyNotExported:
    `AnyOwner AsyncKind Bare CloneOf Collection Copyable CopyFields DisposalOf Key Printer Verdict Widen`.split(
      /\s+/,
    ),
  // Keys that only tell types apart.
  intentionallyNotDocumented: [
    "Char.__type.[charBrand]",
    "own.T.__type.[Symbol.dispose]",
    "ResourceOptions.borrowsFrom.__type.[ownershipBrand]",
  ].map((name) => `ownership-ts.${name}`),
  treatWarningsAsErrors: true,
};
