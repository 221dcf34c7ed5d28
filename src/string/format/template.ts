import { isIndex } from "../../errors/range.js";
import { atCaller } from "../../errors/stack.js";
import { quote } from "../../data/escape.js";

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
const PLACEHOLDER = new RegExp(
  String.raw`\{(?<arg>${NAME})?\s*(?::(?:(?<fill>.)?(?<align>[<^>]))?(?<sign>[+-])?(?<alternate>#)?(?<zero>0(?!\$))?` +
    String.raw`(?<width>${COUNT})?(?:\.(?<precision>${COUNT}|\*))?(?<style>[xX]?\?|[boxXeE])?\s*)?\}`,
  "ysu",
);

/** Rust keeps a width or a precision in 16 bits. */
const MAX_COUNT = 0xffff;

/** An argument, by its position or by its name in the last one. */
type Source = number | string;

interface Hole {
  /** The text before it. */
  readonly before: string;
  readonly source: Source;
  readonly spec: Spec;
  /** The arguments that give the width and the precision, if any do. */
  readonly counts: [field: "width" | "precision", source: Source][];
}

interface Template {
  readonly holes: Hole[];
  readonly after: string;
  readonly used: Set<Source>;
  readonly named: boolean;
}

function fail(template: string, why: string): never {
  throw atCaller(
    new TypeError(
      `${why} in the format string ${quote(template.slice(0, 60))}${template.length > 60 ? "…" : ""}`,
    ),
  );
}

function expectCount(template: string, count: unknown): number {
  if (typeof count === "number" && isIndex(count, MAX_COUNT)) return count;
  return fail(template, `a width or precision is not a whole number from 0 to ${MAX_COUNT}`);
}

function parse(template: string): Template {
  const holes: Hole[] = [];
  const used = new Set<Source>();
  let [text, next] = ["", 0];
  const sourceOf = (key = String(next++)) => {
    const source = /^\d/.test(key) ? Number(key) : key;
    used.add(source);
    return source;
  };
  for (let at = 0; at < template.length; at++) {
    const char = template[at];
    if ((char !== "{" && char !== "}") || (template[at + 1] === char && ++at)) {
      text += char;
      continue;
    }
    PLACEHOLDER.lastIndex = at;
    const groups: Record<string, string | undefined> =
      PLACEHOLDER.exec(template)?.groups ??
      fail(
        template,
        `the \`${char}\` at index ${at} is no valid placeholder (write \`${char}${char}\` for a brace)`,
      );
    at = PLACEHOLDER.lastIndex - 1;
    const counts: Hole["counts"] = [];
    const countOf = (field: "width" | "precision") => {
      const count = groups[field];
      if (count === "*") counts.push([field, sourceOf()]);
      else if (count?.endsWith("$")) counts.push([field, sourceOf(count.slice(0, -1))]);
      else if (count) return expectCount(template, Number(count));
    };
    const { arg, fill = " ", align, sign, alternate, zero, style = "" } = groups;
    // `.*` takes its argument before the value does.
    const spec: Spec = {
      fill,
      align,
      plus: sign === "+",
      alternate: !!alternate,
      zero: !!zero,
      width: countOf("width") ?? 0,
      precision: countOf("precision"),
      style: style.replace("?", ""),
      debug: style.endsWith("?"),
    };
    holes.push({ before: text, source: sourceOf(arg), spec, counts });
    text = "";
  }
  return { holes, after: text, used, named: [...used].some((key) => typeof key === "string") };
}

/** A program has few templates, and they are short. One that makes more only parses them again. */
const parsed = new Map<string, Template>();

function templateOf(text: string): Template {
  let template = parsed.get(text);
  if (template) return template;
  template = parse(text);
  if (parsed.size === 512) parsed.clear();
  if (text.length <= 1024) parsed.set(text, template);
  return template;
}

function lookUp(template: string, args: unknown[], source: Source): unknown {
  if (typeof source === "number") {
    return source < args.length
      ? args[source]
      : fail(template, `argument ${source} is missing (${args.length} given)`);
  }
  const named = args.at(-1);
  const found =
    typeof named === "object" &&
    named &&
    source in named &&
    (Object.hasOwn(named, source) || !(source in {}));
  return found
    ? (named as Record<string, unknown>)[source]
    : fail(template, `the last argument has no \`${source}\``);
}

/** Replaces each placeholder of `template` by `render` of its argument. */
export function fillTemplate(
  template: string,
  args: unknown[],
  render: (value: unknown, spec: Spec) => string,
): string {
  const { holes, after, used, named } = templateOf(template);
  let text = "";
  for (const hole of holes) {
    let { spec } = hole;
    for (const [field, source] of hole.counts)
      spec = { ...spec, [field]: expectCount(template, lookUp(template, args, source)) };
    text += hole.before + render(lookUp(template, args, hole.source), spec);
  }
  for (let at = 0; at < args.length - +named; at++)
    if (!used.has(at)) fail(template, `argument ${at} is never used`);
  return text + after;
}

/** Pads `text` to the width, which counts characters. */
export function pad(text: string, { fill, width, align }: Spec, fallback: "<" | ">"): string {
  if (!width) return text;
  const room = Math.max(width - [...text].length, 0);
  const side = align ?? fallback;
  const before = side === "<" ? 0 : side === ">" ? room : room >> 1;
  return fill.repeat(before) + text + fill.repeat(room - before);
}
