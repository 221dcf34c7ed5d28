// Makes an example a module. Nothing in it changes its line or column, as messages name those.
import { readFileSync } from "node:fs";
import ts from "typescript";

const parse = (code) => ts.createSourceFile("app.ts", code, ts.ScriptTarget.Latest, true);

const exportsOf = (path) =>
  parse(readFileSync(new URL(`../../src/${path}`, import.meta.url), "utf8"))
    .statements.flatMap((statement) => statement.exportClause?.elements ?? [])
    .map((specifier) => ({
      name: specifier.name.text,
      type: ts.isTypeOnlyExportDeclaration(specifier),
    }));

const ENTRIES = {
  "ownership-ts": exportsOf("index.ts"),
  "ownership-ts/testing": exportsOf("testing/index.ts"),
};

/** `code`, followed by an import of each library name that it mentions and does not import. */
export function withImports(code) {
  const words = new Set(code.match(/\w+/g));
  const imported = new Set(
    code
      .match(/^import .*/gm)
      ?.join()
      .match(/\w+/g),
  );
  const imports = Object.entries(ENTRIES).flatMap(([entry, names]) =>
    names
      .filter(({ name }) => words.has(name) && !imported.has(name))
      .map(({ name, type }) => `import ${type ? "type " : ""}{ ${name} } from "${entry}";`),
  );
  return `${code}${imports.join("\n")}\nexport {};\n`;
}

const CLAIM = /^ \/\/ (=>|throws) (.+)/;

export const countClaims = (code) => code.match(/\/\/ (=>|throws)/g)?.length ?? 0;

/** `code`, with each claim turned into a push of `[line, actual, claimed]` to the global `claims`. */
export function withClaims(code) {
  const file = parse(code);
  const edits = [];
  const visit = (node) => {
    const claim = ts.isStatement(node) && CLAIM.exec(code.slice(node.end));
    if (!claim) return ts.forEachChild(node, visit);
    const [, kind, claimed] = claim;
    const push = `claims.push([${file.getLineAndCharacterOfPosition(node.end).line + 1},`;
    const [before, after] =
      kind === "=>"
        ? [`;${push}`, `, ${claimed}]);`]
        : [
            ";try {",
            `; ${push} "no error", "${claimed}"]) } catch (e) { ${push} e.code ?? e.name, "${claimed}"]) }`,
          ];
    // From the end of the token before, up to the statement's semicolon.
    edits.push([node.pos, node.pos, before], [node.end - 1, node.end, after]);
  };
  ts.forEachChild(file, visit);
  return edits.reduceRight(
    (text, [start, end, inserted]) => text.slice(0, start) + inserted + text.slice(end),
    code,
  );
}
