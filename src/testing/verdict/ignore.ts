// Known leaks.
import { types } from "node:util";
import { badArgument, expectOptions } from "../../errors/arguments.js";
import { originOf } from "../../errors/callers.js";
import { atCaller, isUsers } from "../../errors/stack.js";
import { DISPOSE } from "../../core/symbols.js";
import { asPath } from "../record/places.js";
import type { Filter } from "../record/watched.js";
import { packagesOn, shortPath, type Finding } from "./finding.js";

/**
 * Which findings {@link ignoreLeaks} is to ignore: those that match all of the fields given.
 *
 * @group Testing
 */
export interface IgnoreRule {
  /** Its name in reports. */
  name?: string | RegExp;
  /** The end of a path, in whole segments, of any frame that led to it. */
  file?: string | RegExp;
  /** The exact name of the package of any frame that led to it. */
  package?: string;
  /** Print what matches, in place of hiding it. It still fails nothing. */
  warn?: boolean;
}

const rules = new Set<{ readonly matches: Filter; readonly warns: boolean }>();

const slashed = (path: string) => path.replaceAll("\\", "/");
/** A runner adds a query to load a module anew. */
const fileOf = (place: string) => slashed(asPath(place)).replace(/\?[^/]*$/, "");

function filterOf({ name, file, package: origin }: IgnoreRule): Filter {
  const isName = (text: string) =>
    typeof name === "string" ? text === name : text.search(name!) >= 0;
  const isFile = (path: string) =>
    typeof file === "string"
      ? `/${path}`.endsWith(`/${slashed(file).replace(/^\.?\//, "")}`)
      : path.search(file!) >= 0;
  return ({ name: found, frames }) =>
    (name === undefined || isName(found)) &&
    (file === undefined || frames.some((frame) => isFile(fileOf(frame.file)))) &&
    (origin === undefined || frames.some((frame) => originOf(frame) === origin));
}

/**
 * Keeps a known leak from failing a check. It serves every kind of finding under every check, as long
 * as it is in force at the verdict. Each report ends with the calls that would ignore it.
 *
 * @returns A disposable that takes the rule back.
 * @throws `TypeError` for a bad field, or a rule that would hide everything.
 * @group Testing
 * @example
 * ```ts
 * using _rule = ignoreLeaks({ name: "cache" });
 * track(() => own(dropSpy("cache"))).leaks; // => []
 * ```
 */
export function ignoreLeaks(rule: IgnoreRule): Disposable {
  const PATTERN = "string or object";
  expectOptions(rule, { name: PATTERN, file: PATTERN, package: "string", warn: "boolean" });
  for (const key of ["name", "file", "package"] as const) {
    const given = rule[key];
    if (given === "" || (typeof given === "object" && !types.isRegExp(given)))
      badArgument(`options.${key}`, "a string that is not empty, or a RegExp", given);
  }
  if (!(rule.name ?? rule.file ?? rule.package ?? rule.warn))
    throw atCaller(
      new TypeError("this rule would hide every leak: give `name`, `file`, `package` or `warn`"),
    );
  const added = { matches: filterOf(rule), warns: !!rule.warn };
  rules.add(added);
  return { [DISPOSE]: () => void rules.delete(added) };
}

export const isIgnored = (finding: Parameters<Filter>[0]): boolean =>
  [...rules].some(({ matches, warns }) => !warns && matches(finding));

export const isWarning = (finding: Finding): boolean =>
  [...rules].some(({ matches, warns }) => warns && matches(finding));

/**
 * The call that would ignore `finding`: by the nearest file of the user's, or else by the outermost
 * package on the way, as an inner one may serve many others.
 */
export function ruleFor({ name, frames }: Finding): string {
  const frame = frames.find(isUsers);
  const [file, origin] = [
    frame && fileOf(shortPath(asPath(frame.file))),
    packagesOn(frames).at(-1),
  ];
  const fields = Object.entries({ name, ...(file ? { file } : origin && { package: origin }) });
  return `ignoreLeaks({ ${fields.map(([key, text]) => `${key}: ${JSON.stringify(text)}`).join(", ")} });`;
}
