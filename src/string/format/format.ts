import { badArgument } from "../../errors/arguments.js";
import type { FormatArguments } from "./arguments.js";
import { fillTemplate } from "./template.js";
import { formatValue } from "./value.js";
import { RustString } from "../handles.js";

/**
 * Builds a string from a template in Rust's syntax: `{}`, `{0}`, `{name}` from a last object
 * argument, and `{{` for a brace. After a colon come fill, alignment, sign, `#`, `0`, width,
 * precision, and one of `? b o x X e E`. The arguments are only read.
 *
 * With a literal template, a wrong number of arguments does not compile.
 *
 * @throws `TypeError` for a malformed template, a missing or unused argument, or a value that lacks
 * the form asked for.
 * @rust `format!`
 * @group Strings
 * @example
 * ```ts
 * format("{:>6.2}|{:#06x}|{:?}", 3.14159, 255, ["a"]).toString(); // => '  3.14|0x00ff|["a"]'
 * format("{name} is {0}", 3, { name: "π" }).toString(); // => "π is 3"
 * ```
 */
export function format<Template extends string>(
  template: Template,
  ...args: FormatArguments<Template>
): RustString {
  if (typeof template !== "string") badArgument("template", "a string", template);
  return RustString.from(fillTemplate(template, args, formatValue));
}
