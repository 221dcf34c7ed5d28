/**
 * A static borrow checker, as an ESLint plugin. It needs typescript-eslint's type information.
 *
 * @module ownership-ts/eslint
 */

import type { Linter, Rule } from "eslint";
import { noConflictingBorrow } from "./rules/no-conflicting-borrow.js";
import { noDanglingRef } from "./rules/no-dangling-ref.js";
import { noImplicitMove } from "./rules/no-implicit-move.js";
import { noUseAfterMove } from "./rules/no-use-after-move.js";
import { requireRelease } from "./rules/require-release.js";

const rules: Record<string, unknown> = {
  "no-use-after-move": noUseAfterMove,
  "no-conflicting-borrow": noConflictingBorrow,
  "no-dangling-ref": noDanglingRef,
  "no-implicit-move": noImplicitMove,
  "require-release": requireRelease,
};

const recommended: Linter.Config = {
  name: "ownership/recommended",
  files: ["**/*.{ts,tsx,mts,cts}"],
  rules: Object.fromEntries(Object.keys(rules).map((name) => [`ownership/${name}`, "error"])),
};

/**
 * The plugin, for ESLint 9 and 10. Add `configs.recommended` to a flat config.
 *
 * @rust the borrow checker
 * @group Linting
 */
const plugin = {
  /** @hidden */
  meta: { name: "ownership-ts" },
  /** The rules, by name. */
  rules: rules as Record<string, Rule.RuleModule>,
  /** The ready-made configs. */
  configs: {
    /** Every rule as an error under the prefix `ownership/`, for TypeScript files. */
    recommended,
  },
};
recommended.plugins = { ownership: plugin };

export default plugin;
