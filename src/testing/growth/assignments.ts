// No trap can be set on a variable or a private field, so the line that assigns to one is looked up.
import fs from "node:fs";
import type { Frame } from "../../errors/stack.js";
import { inspecting, propertiesOf, remoteWithId } from "../heap/inspector.js";
import { asPath } from "../record/places.js";
import { PlainStack } from "../record/stacks.js";
import type { Holder } from "./holders.js";

/** Missing for a function that the engine has made, such as the body of a module. */
function locationOf(id: number): Record<string, number> | undefined {
  try {
    const { internalProperties } = inspecting(() => propertiesOf(remoteWithId(id)));
    const location = internalProperties?.find(({ name }) => name === "[[FunctionLocation]]");
    return location?.value?.value as Record<string, number> | undefined;
  } catch {
    return undefined;
  }
}

function sourcePlaceOf({ id, file }: NonNullable<Holder["neighbour"]>): Frame {
  const { lineNumber = 0, columnNumber = 0 } = locationOf(id) ?? {};
  const frame = { name: "", file, line: lineNumber + 1, column: columnNumber + 1 };
  return new PlainStack([frame]).frames[0];
}

/** Where `name` is assigned in `source`, between the declaration that is closest to `near` and the next. */
function assignmentsIn(source: string, name: string, near: number): number[] {
  // A variable is no property, though it may be spread.
  const before = name.startsWith("#") ? "" : "(?<![\\w$#]|[^.]\\.)";
  const word = `${before}${name.replaceAll("$", "\\$")}(?![\\w$])`;
  const matches = (pattern: string) => [...source.matchAll(new RegExp(pattern, "g"))];
  const declarations = matches(
    `\\b(let|var|const)\\s[^;\\n=]*?(=[^;\\n{(]*?,\\s*)?${word}|(?<!\\.)(?=#)${word}`,
  );
  const declaration = declarations.toSorted(
    (a, b) => Math.abs(a.index - near) - Math.abs(b.index - near),
  )[0];
  const start = declaration ? declaration.index + declaration[0].length : 0;
  const end = declarations.find(({ index }) => index > start)?.index ?? Infinity;
  // Those that build on the old value are the best.
  const patterns = [
    `${word}\\s*(\\+=|=(?![=>])[^;\\n]*${word})`,
    `${word}\\s*(\\?\\?|\\|\\|)?=(?![=>])`,
  ];
  const found = patterns.map((pattern) =>
    matches(pattern).flatMap(({ index }) => (index >= start && index < end ? index : [])),
  );
  return found.find(({ length }) => length) ?? [];
}

/** The places that assign to the variable or the private field which is `holder`. Not all may have run. */
export function assignmentsTo({ neighbour, chain, isSame }: Holder): Frame[] {
  const name = /#?[\w$]+$/.exec(chain.text)?.[0];
  if (isSame || !neighbour || !name) return [];
  try {
    const { file, line } = sourcePlaceOf(neighbour);
    const source = fs.readFileSync(asPath(file), "utf8");
    return assignmentsIn(source, name, source.split("\n", line).join("\n").length).map((at) => {
      const lines = source.slice(0, at).split("\n");
      return { name: "", file, line: lines.length, column: lines.at(-1)!.length + 1 };
    });
  } catch {
    // Evaluated code has no file.
    return [];
  }
}
