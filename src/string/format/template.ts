import { quote } from "../escape.js";

/** How one value is laid out: what follows the colon in `{:>8.2}`. */
export interface Spec {
  readonly fill: string;
  readonly align: string | undefined;
  readonly plus: boolean;
  readonly alternate: boolean;
  readonly zero: boolean;
  readonly width: number;
  readonly precision: number | undefined;
  /** One of `b o x X e E`, or empty. */
  readonly style: string;
  readonly debug: boolean;
}

const NAME = String.raw`(?:\d+|[\p{XID_Start}_]\p{XID_Continue}*)`;
const COUNT = String.raw`${NAME}\$|\d+`;
const TOKEN = new RegExp(
  String.raw`\{\{|\}\}|\{(?<arg>${NAME})?\s*(?::(?:(?<fill>.)?(?<align>[<^>]))?(?<sign>[+-])?(?<alternate>#)?(?<zero>0(?!\$))?` +
    String.raw`(?<width>${COUNT})?(?:\.(?<precision>${COUNT}|\*))?(?<style>[xX]?\?|[boxXeE])?)?\s*\}|[{}]`,
  "gsu",
);

/** Rust keeps a width or a precision in 16 bits. */
const MAX_COUNT = 0xffff;

/** Replaces each placeholder of `template` by `render` of its argument. */
export function fillTemplate(
  template: string,
  args: unknown[],
  render: (value: unknown, spec: Spec) => string,
): string {
  const fail = (why: string): never => {
    throw new TypeError(
      `${why} in the format string ${quote(template.slice(0, 60))}${template.length > 60 ? "…" : ""}`,
    );
  };
  const used = new Set<number>();
  let next = 0;

  const lookUp = (key = String(next++)): unknown => {
    const position = /^\d/.test(key) ? Number(key) : undefined;
    used.add(position ?? args.length - 1);
    if (position !== undefined)
      return position < args.length
        ? args[position]
        : fail(`argument ${key} is missing (${args.length} given)`);
    const named = args.at(-1);
    const found =
      typeof named === "object" &&
      named &&
      key in named &&
      (Object.hasOwn(named, key) || !(key in {}));
    return found
      ? (named as Record<string, unknown>)[key]
      : fail(`the last argument has no \`${key}\``);
  };
  const countOf = (text: string | undefined): number | undefined => {
    if (text === undefined) return undefined;
    const count =
      text === "*" ? lookUp() : text.endsWith("$") ? lookUp(text.slice(0, -1)) : Number(text);
    if (typeof count === "number" && Number.isInteger(count) && count >= 0 && count <= MAX_COUNT)
      return count;
    return fail(`a width or precision is not a whole number from 0 to ${MAX_COUNT}`);
  };

  const text = template.replace(TOKEN, (token, ...rest: unknown[]) => {
    if (token === "{{" || token === "}}") return token[0];
    if (token.length === 1)
      fail(
        `the \`${token}\` at index ${String(rest.at(-3))} is no valid placeholder (write \`${token}${token}\` for a brace)`,
      );
    const {
      arg,
      fill = " ",
      align,
      sign,
      alternate,
      zero,
      width,
      precision,
      style = "",
    } = rest.at(-1) as Record<string, string | undefined>;
    // `.*` takes its argument before the value does.
    const spec: Spec = {
      fill,
      align,
      plus: sign === "+",
      alternate: !!alternate,
      zero: !!zero,
      width: countOf(width) ?? 0,
      precision: countOf(precision),
      style: style.replace("?", ""),
      debug: style.endsWith("?"),
    };
    return render(lookUp(arg), spec);
  });
  const unused = args.findIndex((_, position) => !used.has(position));
  return unused < 0 ? text : fail(`argument ${unused} is never used`);
}

/** Pads `text` to the width, which counts characters. */
export function pad(text: string, { fill, width, align }: Spec, fallback: "<" | ">"): string {
  const room = width && Math.max(width - [...text].length, 0);
  const side = align ?? fallback;
  const before = side === "<" ? 0 : side === ">" ? room : room >> 1;
  return fill.repeat(before) + text + fill.repeat(room - before);
}
