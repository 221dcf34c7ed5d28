// A tokenizer and a parser for JSON, ported from Rust line by line. It prints the shape of a file.
import { readFileSync } from "node:fs";
import { Char, format, Iter, range, RustString, Vec, type Peekable, type Str } from "ownership-ts";

interface Token {
  kind: "mark" | "string" | "number" | "word";
  /** A slice of the source, and no copy. */
  text: Str;
}

function tokenize(source: Str): Vec<Token> {
  const tokens = Vec.new<Token>();
  const chars = source.charIndices().peekable();
  const skipWhile = (test: (char: Char) => boolean) => {
    while (chars.nextIf(([, char]) => test(char)));
  };
  for (const [start, first] of chars) {
    let kind: Token["kind"];
    if (Char.isWhitespace(first)) {
      continue;
    } else if ("{}[]:,".includes(first)) {
      kind = "mark";
    } else if (first === '"') {
      kind = "string";
      for (let next; (next = chars.next().value) && next[1] !== '"';)
        if (next[1] === "\\") chars.next();
    } else if (first === "-" || Char.isAsciiDigit(first)) {
      kind = "number";
      skipWhile((char) => Char.isAsciiDigit(char) || "+-.eE".includes(char));
    } else if (Char.isAlphabetic(first)) {
      kind = "word";
      skipWhile(Char.isAlphabetic);
    } else {
      throw new SyntaxError(`unexpected ${first} at byte ${start}`);
    }
    tokens.push({ kind, text: source.slice(start, chars.peek()?.[0] ?? source.len()) });
  }
  return tokens;
}

interface Shape {
  depths: Map<number, number>;
  keys: Map<string, number>;
}

const eat = (tokens: Peekable<Token>, mark: string) =>
  !!tokens.nextIf(({ kind, text }) => kind === "mark" && text.equals(mark));

function expectMark(tokens: Peekable<Token>, mark: string): void {
  if (!eat(tokens, mark)) throw new SyntaxError(`expected ${mark}`);
}

const count = <K>(counts: Map<K, number>, key: K) => counts.set(key, (counts.get(key) ?? 0) + 1);

function parseValue(tokens: Peekable<Token>, depth: number, shape: Shape): void {
  count(shape.depths, depth);
  const close = eat(tokens, "{") ? "}" : eat(tokens, "[") ? "]" : undefined;
  if (!close) {
    if (!tokens.nextIf(({ kind }) => kind !== "mark")) throw new SyntaxError("expected a value");
    return;
  }
  if (eat(tokens, close)) return;
  do {
    if (close === "}") {
      const key = tokens.nextIf(({ kind }) => kind === "string");
      if (!key) throw new SyntaxError("expected a key");
      count(shape.keys, key.text.toString());
      expectMark(tokens, ":");
    }
    parseValue(tokens, depth + 1, shape);
  } while (eat(tokens, ","));
  expectMark(tokens, close);
}

function main(path: string): void {
  using source = RustString.decode(readFileSync(path));
  using tokens = tokenize(source.asStr());
  const longest = tokens.iter().maxByKey(({ text }) => text.chars().count());
  console.log(`${tokens.len()} tokens, the longest of ${longest?.text.len() ?? 0} bytes`);

  const shape: Shape = { depths: new Map(), keys: new Map() };
  const rest = tokens.intoIter().peekable();
  parseValue(rest, 0, shape);
  if (rest.peek()) throw new SyntaxError("expected the end");
  for (const [depth, values] of range(0, Infinity)
    .mapWhile((at) => shape.depths.get(at))
    .enumerate())
    console.log(format("depth {}: {:>6} values", depth, values).toString());
  using keys = Iter.from(shape.keys).collect(Vec);
  keys.sortByKey(([key, uses]) => [-uses, key]);
  for (const [key, uses] of keys.iter().take(5))
    console.log(format("{:>6} × {}", uses, key).toString());
}

main(process.argv[2] ?? "package.json");
