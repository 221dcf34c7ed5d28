import { badArgument } from "../errors/arguments.js";
import { atCaller } from "../errors/stack.js";
import { quote } from "../data/escape.js";

export function expectChar(name: string, char: string): void {
  if (typeof char !== "string") badArgument(name, "a string of one character", char);
  if (char.length !== (char.codePointAt(0)! > 0xffff ? 2 : 1)) {
    throw atCaller(
      new TypeError(`\`${name}\` must be one character, got ${quote(char.slice(0, 16))}`),
    );
  }
}
