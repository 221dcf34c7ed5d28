import { Converter, OptionDefaults, UnknownType } from "typedoc";

const PAGES = `resources ownership borrowing slices strings testing lint errors rust checks performance
  architecture license`;

/** Names a page by its heading, so that it needs no front matter, which would show on a forge. */
function titlesFromHeadings(app) {
  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    page.name = /^# (.+)/.exec(page.content[0].text)[1];
  });
}

/** Shows a handle's methods as its own, since the classes that they are written in are internal. */
function flatHandles(app) {
  app.converter.on(
    Converter.EVENT_RESOLVE_END,
    ({ project }) => {
      for (const item of Object.values(project.reflections)) {
        item.inheritedFrom = item.overwrites = undefined;
        if (!item.name.endsWith("Error")) item.extendedTypes = item.typeHierarchy = undefined;
        if (item.type?.name === "SyncDrop") item.type = new UnknownType("() => void");
        item.name = item.name.replace(/^\[(dispose|asyncDispose|iterator)]$/, "[Symbol.$1]");
      }
    },
    -1000, // after TypeDoc has worked out the hierarchy
  );
}

/** @type {Partial<import("typedoc").TypeDocOptions>} */
export default {
  entryPoints: [
    "src/index.ts",
    "src/testing/index.ts",
    "src/testing/vitest.ts",
    "src/testing/jest.ts",
    "src/eslint/index.ts",
  ],
  projectDocuments: PAGES.split(/\s+/).map((page) => `docs/${page}.md`),
  out: "docs/api",
  plugin: [titlesFromHeadings, flatHandles],
  customCss: "docs/site.css",
  headings: { readme: false, document: false },
  includeHierarchySummary: false,
  blockTags: [...OptionDefaults.blockTags, "@rust"],
  groupOrder: [
    "Documents",
    "Ownership",
    "Resources",
    "Borrowing",
    "Shared ownership",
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
  intentionallyNotExported: [
    "BytesMutator",
    "Container",
    "Copyable",
    "Printer",
    "Scan",

    "TesterContext",
    "Verdict",
    "Widen",
  ],
  // Keys that only tell types apart.
  intentionallyNotDocumented: [
    "Char.__type.[charBrand]",
    "DeepReadonly.__type.[sharedForm]",
    "own.T.__type.[Symbol.dispose]",
  ].map((name) => `ownership-ts.${name}`),
  treatWarningsAsErrors: true,
};
