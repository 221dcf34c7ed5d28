// Finds the code blocks of the README, the manual and TSDoc.
import { readdirSync, readFileSync } from "node:fs";

const root = new URL("../../", import.meta.url);

const filesIn = (folder, extension, recursive) =>
  readdirSync(new URL(folder, root), { recursive })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`);

/** The fenced blocks of a file. A `console` block is the `output` of the one before it. */
export function examplesIn(path) {
  const source = readFileSync(new URL(path, root), "utf8").replaceAll("\r\n", "\n");
  const text = path.endsWith(".ts") ? source.replace(/^ *\* ?/gm, "") : source;
  const blocks = [];
  for (const { 1: language, 2: code, index } of text.matchAll(/^```(\w*)\n(.*?)^```$/gms)) {
    const line = text.slice(0, index).split("\n").length;
    if (language === "console") blocks.at(-1).output = code.trimEnd();
    else blocks.push({ path, place: `${path}:${line}`, language, code });
  }
  return blocks;
}

/** The block of a page that starts with the comment `// name`. */
export const fileIn = (path, name) =>
  examplesIn(path).find(({ code }) => code.startsWith(`// ${name}\n`)).code;

export const everyExample = () =>
  ["README.md", ...filesIn("docs", ".md", false), ...filesIn("src", ".ts", true)]
    .flatMap(examplesIn)
    .filter(({ language }) => language === "ts" || language === "js");

const needsLibrary = ({ code }) =>
  /from "(pg|generic-pool|better-sqlite3|ws|tiktoken|@tensorflow)/.test(code);

/** The examples that `npm test` runs. */
export const allExamples = () => everyExample().filter((example) => !needsLibrary(example));

/** The examples that `npm run test:libraries` runs. */
export const recipes = () => everyExample().filter(needsLibrary);
