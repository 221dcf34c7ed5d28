import { fileURLToPath } from "node:url";
import ts from "typescript";

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url)).replaceAll("\\", "/");

/** A TypeScript program of `sources`, as files that are on no disk, under the project's options. */
export function compile(sources, overrides = {}) {
  const { config } = ts.readConfigFile(pathOf("../tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, pathOf(".."), overrides);
  const files = new Map(sources.map((source, index) => [pathOf(`virtual-${index}.ts`), source]));
  const host = ts.createCompilerHost(options, true);
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
  host.fileExists = (name) => files.has(name) || ts.sys.fileExists(name);
  const names = [...files.keys()];
  return { program: ts.createProgram(names, options, host), names };
}

/** The type errors in the file `name` of `program`, as text. */
export function typeErrors(program, name) {
  const file = program.getSourceFile(name);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ messageText, start }) => {
      const { line } = file.getLineAndCharacterOfPosition(start);
      return `${ts.flattenDiagnosticMessageText(messageText, "\n")} in: ${file.text.split("\n")[line]}`;
    },
  );
}
