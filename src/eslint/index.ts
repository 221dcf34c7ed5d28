/**
 * A static borrow checker, as an ESLint plugin. It needs typescript-eslint's type information.
 *
 * @module ownership-ts/eslint
 */

import type { Linter, Rule } from "eslint";
import { noConflictingBorrow } from "./rules/no-conflicting-borrow.js";
import { noDanglingRef } from "./rules/no-dangling-ref.js";
import { noImplicitMove } from "./rules/no-implicit-move.js";
import { noMisusedDisposable } from "./rules/no-misused-disposable.js";
import { noUseAfterMove } from "./rules/no-use-after-move.js";
import { requireRelease } from "./rules/require-release.js";
import { requireUnchecked } from "./rules/require-unchecked.js";

const handleRules = {
  "no-use-after-move": noUseAfterMove,
  "no-conflicting-borrow": noConflictingBorrow,
  "no-dangling-ref": noDanglingRef,
  "no-implicit-move": noImplicitMove,
  "require-release": requireRelease,
};

const rules: Record<string, unknown> = {
  ...handleRules,
  "no-misused-disposable": noMisusedDisposable,
  "require-unchecked": requireUnchecked,
};

const config = (name: string, enabled: object): Linter.Config => ({
  name: `ownership/${name}`,
  files: ["**/*.{ts,tsx,mts,cts}"],
  rules: Object.fromEntries(Object.keys(enabled).map((rule) => [`ownership/${rule}`, "error"])),
});
const recommended = config("recommended", handleRules);
const strict = config("strict", rules);

/**
 * The plugin, for ESLint 9 and 10. Add `configs.strict` to a flat config.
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
    strict,
    /** As `strict`, without `no-misused-disposable` and `require-unchecked`. */
    recommended,
  },
};
strict.plugins = recommended.plugins = { ownership: plugin };

export default plugin;
