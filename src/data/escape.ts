const NAMED: Record<string, string | undefined> = {
  "\0": "\\0",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
};

const escapeChar = (char: string) =>
  NAMED[char] ??
  (`\\"'`.includes(char) ? `\\${char}` : `\\u{${char.codePointAt(0)!.toString(16)}}`);

/** Rust's `str::escape_debug`, which spares a combining mark unless it comes first. */
export const escapeDebug = (text: string): string =>
  text.replace(/^\p{Grapheme_Extend}|[\\"']|(?! )[\p{C}\p{Z}]/gu, escapeChar);

/** Rust's `Debug` for `str`. */
export const quote = (text: string): string =>
  `"${text.replace(/[\\"\p{Grapheme_Extend}]|(?! )[\p{C}\p{Z}]/gu, escapeChar)}"`;
