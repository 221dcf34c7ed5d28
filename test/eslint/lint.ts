import { Linter } from "eslint";
import { fileURLToPath } from "node:url";
import ownership from "ownership-ts/eslint";
import tseslint from "typescript-eslint";
import { compile } from "../compile.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Lints each of `sources` as a file of one program, and gives the messages of each. */
export function lint(sources, rules = {}, compilerOptions = {}) {
  const { program, names } = compile(sources, compilerOptions);
  const linter = new Linter({ cwd: root });
  const config = [
    ownership.configs.strict,
    { languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program] } }, rules },
  ];
  return sources.map((source, index) => {
    const messages = linter.verify(source, config, names[index]);
    const fatal = messages.find((message) => message.fatal);
    if (fatal) throw new Error(`${fatal.message}\n${source}`);
    return messages;
  });
}
