// What the rules do with a file that has no type information.
import type { TSESLint } from "@typescript-eslint/utils";

export const NO_TYPES =
  "ownership-ts/eslint knows handles by their types, and this file has no type information.";

const HOW = `${NO_TYPES} Add this to eslint.config.mjs:

  import tseslint from "typescript-eslint";
  …
  { files: ["**/*.{ts,tsx,mts,cts}"], languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } } }
`;

const told = new WeakSet<object>();

/**
 * Whether to report that the file has no types, which is done once, unless they were switched off.
 * A `.ts` file under typescript-eslint with no project at all means that no file has any.
 */
export function shouldTell(context: Readonly<TSESLint.RuleContext<string, []>>): boolean {
  const { sourceCode, filename, languageOptions } = context;
  const { project, projectService } = languageOptions.parserOptions ?? {};
  if (project === false || project === null || projectService === false) return false;
  if (filename.endsWith(".ts") && sourceCode.parserServices?.esTreeNodeToTSNodeMap)
    throw new Error(HOW);
  return !told.has(sourceCode) && !!told.add(sourceCode);
}
