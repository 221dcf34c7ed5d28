// `npm start [-- path]`: owns a real file handle, lends it, moves it, and parses what it read.
import { open, type FileHandle } from "node:fs/promises";
import { resolve } from "node:path";
import { configure, own, OwnershipError, RustString } from "ownership-ts";
import type { Owned, Ref, Str } from "ownership-ts";

async function sizeOf(file: Ref<FileHandle>): Promise<number> {
  return (await file.value.stat()).size;
}

async function textOf(file: Ref<FileHandle>): Promise<RustString> {
  return RustString.fromUtf8(await file.value.readFile());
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

async function main(path: string): Promise<void> {
  await using file = own(await open(path, "r"), { name: "file", mutators: ["write"] });

  const [size, text] = await Promise.all([file.with(sizeOf), file.with(textOf)]);
  // UTF-16 without a byte-order mark can be valid UTF-8, with a NUL beside each letter.
  if (text.contains("\0"))
    throw new Error("it has NUL bytes, so it is binary or UTF-16, not UTF-8 text");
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

// npm runs scripts in the package's folder, and says in INIT_CWD where the user was.
const given = process.argv.at(2);
const path = given ? resolve(process.env.INIT_CWD ?? ".", given) : "README.md";
try {
  await main(path);
} catch (error) {
  console.error(`Cannot read ${path}: ${(error as Error).message}`);
  process.exitCode = 1;
}
