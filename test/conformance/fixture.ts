import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";

const pathOf = (name) => new URL(`fixtures/${name}.txt`, import.meta.url);
const digest = (source) => createHash("sha256").update(source).digest("hex").slice(0, 16);

/** Stores one answer a line, under the compiler's version and a digest of the Rust that it was asked. */
export function writeFixture(name, version, source, answers) {
  writeFileSync(pathOf(name), [`${digest(source)} ${version}`, ...answers, ""].join("\n"));
}

export function readFixture(name, source) {
  const [header, ...answers] = readFileSync(pathOf(name), "utf8").slice(0, -1).split("\n");
  if (!header.startsWith(digest(source))) {
    throw new Error(
      `the "${name}" cases have changed since rustc answered them: run \`npm run record\``,
    );
  }
  return answers;
}
