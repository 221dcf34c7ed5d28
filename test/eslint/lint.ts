import { Linter } from "eslint";
import { fileURLToPath } from "node:url";
import ownership from "ownership-ts/eslint";
import tseslint from "typescript-eslint";
import { compile } from "../compile.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Lints each of `sources` as a file of one program, and gives the messages of each. */
export function lint(sources, rules = {}) {
  const { program, names } = compile(sources);
  const linter = new Linter({ cwd: root });
  const config = [
    ownership.configs.recommended,
    { languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program] } }, rules },
  ];
  return sources.map((source, index) => {
    const messages = linter.verify(source, config, names[index]);
    const fatal = messages.find((message) => message.fatal);
    if (fatal) throw new Error(`${fatal.message}\n${source}`);
    return messages;
  });
}

/** The error code of a message, or else the name of its rule. */
export const labelOf = ({ message, ruleId }) => /^E\d+/.exec(message)?.[0] ?? ruleId.split("/")[1];

/** What the comments at the ends of lines expect, as "line label". */
export const marksIn = (source) =>
  source.split("\n").flatMap((text, index) => {
    const labels = /\/\/ ((?:(?:E\d{4}|no-implicit-move|require-release) ?)+)$/.exec(text)?.[1];
    return labels?.split(" ").map((label) => `${index + 1} ${label}`) ?? [];
  });

export const reported = (messages) =>
  messages.map((message) => `${message.line} ${labelOf(message)}`);
