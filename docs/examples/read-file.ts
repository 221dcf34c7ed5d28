// `npm start [-- path] [--encoding label]`: owns a real file handle, lends it, moves it, and parses what it read.
import { open, type FileHandle } from "node:fs/promises";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { configure, own, OwnershipError, RustString, Utf8Error } from "ownership-ts";
import type { Owned, Ref, Str } from "ownership-ts";

async function sizeOf(file: Ref<FileHandle>): Promise<number> {
  return (await file.value.stat()).size;
}

async function textOf(file: Ref<FileHandle>, encoding: string | undefined): Promise<RustString> {
  return RustString.decode(await file.value.readFile(), { encoding });
}

async function close(file: Owned<FileHandle>): Promise<void> {
  await file.dropAsync();
}

/** Every line and word here is a slice of `text`: nothing is copied. */
function count(text: Str): string {
  let [lines, words, characters] = [0, 0, 0];
  for (const line of text.lines()) {
    lines++;
    for (const _word of line.splitWhitespace()) words++;
  }
  for (const _char of text.chars()) characters++;
  return `${lines} lines, ${words} words, ${characters} characters, ${text.len()} bytes`;
}

function show(error: unknown): void {
  if (!(error instanceof OwnershipError)) throw error;
  console.log(`${error.name} ${error.message}`);
}

async function main(path: string, encoding: string | undefined): Promise<void> {
  await using file = own(await open(path, "r"), { name: "file", mutators: ["write"] });

  const [size, text] = await Promise.all([
    file.with(sizeOf),
    file.with((f) => textOf(f, encoding)),
  ]);
  // UTF-16 without a byte-order mark can be valid UTF-8, with a NUL beside each letter.
  if (text.contains("\0"))
    throw new Error(
      "it has NUL characters, so it is binary, UTF-32, or UTF-16 with no byte-order mark, for which give --encoding utf-16le or utf-16be",
    );
  console.log(`Two readers shared ${path} (${size} bytes on disk):\n${count(text.asStr())}`);

  console.log("\nA write under a shared borrow:");
  try {
    using _reader = file.borrow();
    // eslint-disable-next-line ownership/no-conflicting-borrow -- the mistake to be shown
    await file.withMut((writer) => writer.value.write("oops"));
  } catch (error) {
    show(error);
  }

  await close(file.move());

  console.log("\nA use after the move:");
  try {
    // eslint-disable-next-line ownership/no-use-after-move -- the mistake to be shown
    await file.value.stat();
  } catch (error) {
    show(error);
  }
}

configure({ trace: true });

let path = "README.md";
try {
  const options = { encoding: { type: "string" } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  // npm runs scripts in the package's folder, and says in INIT_CWD where the user was.
  if (positionals.length) path = resolve(process.env.INIT_CWD ?? ".", positionals[0]);
  await main(path, values.encoding);
} catch (error) {
  console.error(`Cannot read ${path}: ${(error as Error).message}`);
  if (error instanceof Utf8Error)
    console.error("  note: name its encoding, as in `npm start -- FILE --encoding windows-1252`");
  process.exitCode = 1;
}
