// Without Node's types a file handle is `any`, and the rule for resources sees nothing.
import type { ParserServicesWithTypeInformation, TSESLint } from "@typescript-eslint/utils";
import type { Node } from "../syntax/estree.js";

/** The first import of `node:fs` in `source`, if that has no types. */
export function untypedImportIn({
  ast,
  parserServices,
}: Readonly<TSESLint.SourceCode>): Node | undefined {
  const specifier = ast.body
    .flatMap((statement) => (statement.type === "ImportDeclaration" ? statement.source : []))
    .find(({ value }) => /^(node:)?fs(\/promises)?$/.test(value));
  const services = parserServices as ParserServicesWithTypeInformation;
  return specifier && !services.getSymbolAtLocation(specifier) ? specifier : undefined;
}
