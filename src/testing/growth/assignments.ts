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

/** Where `name` is assigned in `source`, from its last declaration before `near` on. */
function assignmentIn(source: string, name: string, near: number): number | undefined {
  const word = `(?<![\\w$#${name.startsWith("#") ? "" : "."}])${name.replaceAll("$", "\\$")}(?![\\w$])`;
  const matches = (pattern: string) => [...source.matchAll(new RegExp(pattern, "g"))];
  const declarations = matches(`\\b(let|var|const)\\s[^;\\n]*?${word}|(?<!\\.)(?=#)${word}`);
  const declaration = declarations.findLast(({ index }) => index <= near) ?? declarations[0];
  const start = declaration ? declaration.index + declaration[0].length : 0;
  // One that builds on the old value is the best.
  const patterns = [
    `${word}\\s*(\\+=|=(?![=>])[^;\\n]*${word})`,
    `${word}\\s*(\\?\\?|\\|\\|)?=(?![=>])`,
  ];
  const end = declarations.find(({ index }) => index > start)?.index ?? Infinity;
  return patterns.flatMap(matches).find(({ index }) => index >= start && index < end)?.index;
}

/** The place that assigns to the variable or the private field which is `holder`. */
export function assignmentTo({ neighbour, chain, isSame }: Holder): Frame | undefined {
  const name = /#?[\w$]+$/.exec(chain.text)?.[0];
  if (isSame || !neighbour || !name) return undefined;
  try {
    const { file, line } = sourcePlaceOf(neighbour);
    const source = fs.readFileSync(asPath(file), "utf8");
    const at = assignmentIn(source, name, source.split("\n", line).join("\n").length);
    if (at === undefined) return undefined;
    const before = source.slice(0, at).split("\n");
    return { name: "", file, line: before.length, column: before.at(-1)!.length + 1 };
  } catch {
    // Evaluated code has no file.
    return undefined;
  }
}
