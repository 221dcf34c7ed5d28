// Makes an example a function. Each step keeps its lines, which timelines go by.
import { originalPositionFor, TraceMap, type SourceMapInput } from "@jridgewell/trace-mapping";
import { parse, type AnyNode, type Program } from "acorn";
import { full } from "acorn-walk";
import MagicString from "magic-string";
import { transform } from "sucrase";
import { FILE } from "../protocol.js";

/** Has each statement before a `// =>` or `// throws` comment tell the host what it did. */
function reportClaims(program: Program, text: MagicString): void {
  // A statement comes after those inside it, so the outermost one has the comment.
  const claims = new Map<number, [AnyNode, string]>();
  full(program, (node) => {
    if (!/(?<!Block)Statement$|^VariableDeclaration$/.test(node.type)) return;
    const claim = /^[ \t]*\/\/ (=>|throws)/.exec(text.original.slice(node.end))?.[1];
    if (claim === "throws" || (claim && node.type === "ExpressionStatement"))
      claims.set(node.end, [node, claim]);
  });
  for (const [node, claim] of claims.values()) {
    const { line } = node.loc!.end;
    if (claim === "=>" && node.type === "ExpressionStatement") {
      const end = node.end - Number(text.original[node.end - 1] === ";");
      text.prependRight(node.start, `$host.value(${line}, (`).appendLeft(end, "))");
    } else {
      const after = `; $host.survived(${line}) } catch ($e) { $host.threw(${line}, $e) }`;
      text.prependRight(node.start, "try { ").appendLeft(node.end, after);
    }
  }
}

/** Rewrites `using`, which Sucrase leaves as it is and some browsers cannot parse. */
function lowerUsing(program: Program, text: MagicString): void {
  full(program, (block) => {
    if (block.type !== "BlockStatement" && block.type !== "Program") return;
    const declarations = block.body
      .flatMap((node) => (node.type === "VariableDeclaration" ? node : []))
      .filter(({ kind }) => kind.endsWith("using"));
    if (!declarations.length) return;
    for (const { kind, start, declarations: names } of declarations) {
      text.update(start, text.original.indexOf("using", start) + "using".length, "const");
      for (const { id, end } of names) {
        const name = text.original.slice(id.start, id.end);
        text.prependLeft(end, `, {} = $block.use(${name}, ${kind !== "using"})`);
      }
    }
    const awaits = declarations.some(({ kind }) => kind !== "using");
    const open = "const $block = $host.block(); try { ";
    const close = `} catch ($e) { $block.fail($e) } finally { ${awaits ? "await " : ""}$block.end() }`;
    if (block.type === "Program") text.prepend(open).appendLeft(block.body.at(-1)!.end, close);
    else text.appendLeft(block.start + 1, open).prependRight(block.end - 1, close);
  });
}

/** Compiles `source`, or throws a `SyntaxError`. `locate` mends the columns in a message. */
export function compile(source: string) {
  const { code, sourceMap } = transform(source, {
    transforms: ["typescript", "imports"],
    disableESTransforms: true,
    filePath: FILE,
    sourceMapOptions: { compiledFilename: FILE },
  });
  const program = parse(code, { ecmaVersion: "latest", sourceType: "module", locations: true });
  const text = new MagicString(code);
  reportClaims(program, text);
  lowerUsing(program, text);
  text.prepend('(async ($host, require, exports) => { "use strict"; ').append("\n})");

  const maps = [text.generateMap({ hires: true, source: FILE }), sourceMap].map(
    (map) => new TraceMap(map as SourceMapInput),
  );
  const locate = (message: string) =>
    message.replace(new RegExp(`${FILE}:(\\d+):(\\d+)`, "g"), (_, line: string, column: string) => {
      let at = Number(column) - 1;
      for (const map of maps)
        at = originalPositionFor(map, { line: Number(line) || 1, column: at }).column ?? 0;
      return `${FILE}:${line}:${at + 1}`;
    });
  return { code: `${text.toString()}\n//# sourceURL=${FILE}`, locate };
}
