import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { tsImport } from "tsx/esm/api";
import tseslint from "typescript-eslint";

// From its source, so that linting needs no build.
const { default: ownership } = await tsImport("./src/eslint/index.ts", import.meta.url);

const LOOPS = "ForStatement, ForInStatement, ForOfStatement, WhileStatement, DoWhileStatement";

export default defineConfig(
  { ignores: ["dist", "docs/api", "test/docs/extracted", "test/conditions/minified"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**", "type-tests/**", "docs/examples/**", "docs/site/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    rules: {
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_" },
      ],
    },
  },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { ...ownership.configs.strict, files: ["docs/examples/**"] },
  {
    // These are compiled by esbuild.
    files: ["src/**", "docs/examples/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: `:matches(${LOOPS}) TryStatement VariableDeclaration[kind=/using/]`,
          message: "esbuild throws one round's error again in later rounds: use a function.",
        },
      ],
    },
  },
  {
    files: ["src/eslint/**"],
    // Node types are compared as strings, since importing their enum would add a dependency.
    rules: { "@typescript-eslint/no-unsafe-enum-comparison": "off" },
  },
  {
    files: ["src/**"],
    rules: {
      // A handle class gets its methods from `implement`, and their types from a merged interface.
      "@typescript-eslint/no-unsafe-declaration-merging": "off",
      // `arguments` finds an argument that a signature does not have, at no cost.
      "prefer-rest-params": "off",
      "@typescript-eslint/no-empty-object-type": [
        "error",
        { allowInterfaces: "with-single-extends" },
      ],
    },
  },
);
