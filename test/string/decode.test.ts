import { RustString, Utf8Error } from "ownership-ts";
import { expect, test } from "vitest";
import { thrown } from "../support.js";

const TEXT = "añ €\r\n🦀\ufeff";
const utf16 = (text) => Buffer.from(text, "utf16le");
const decode = (bytes, encoding) => RustString.decode(bytes, { encoding }).toString();

test.each([undefined, "shift_jis"])("a byte-order mark decides, also against %s", (label) => {
  const marked = `\ufeff${TEXT}`;
  for (const bytes of [Buffer.from(marked), utf16(marked), utf16(marked).swap16()])
    expect(decode(bytes, label)).toBe(TEXT);
});

test("only the first mark is removed", () => {
  expect(decode(Buffer.from("\ufeff\ufeffa"))).toBe("\ufeffa");
  expect(decode(utf16("\ufeff\ufeffa"))).toBe("\ufeffa");
});

test.each([
  [undefined, Buffer.from(TEXT), TEXT],
  ["UTF-16BE", utf16(TEXT).swap16(), TEXT],
  ["latin1", [0x80, 0x93, 0xe9], "€“é"],
  ["shift_jis", [0x93, 0xfa, 0x96, 0x7b], "日本"],
  ["koi8-r", [], ""],
])("with no mark, %s is used", (label, bytes, text) => {
  expect(decode(bytes, label)).toBe(text);
});

test.each([
  [undefined, [0xef, 0xbb, 0xbf, 0x61, 0xff], 4, 1],
  [undefined, [0xff, 0xfe, 0x61, 0, 0x62], 4, undefined],
  [undefined, utf16(`\ufeff${"a".repeat(5000)}\udc00b`), 10_002, expect.any(Number)],
  ["shift_jis", [0x61, 0x93], 1, undefined],
])("bad bytes in %s are placed", (label, bytes, validUpTo, errorLen) => {
  const error = thrown(() => decode(bytes, label));
  expect(error).toBeInstanceOf(Utf8Error);
  expect([error.validUpTo, error.errorLen]).toEqual([validUpTo, errorLen]);
});

test("an unknown label is named", () => {
  expect(() => decode([0xff, 0xfe], "klingon")).toThrow(/options\.encoding.*klingon/);
});
