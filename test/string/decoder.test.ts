import { RustString, Utf8Decoder } from "ownership-ts";
import { expect, test } from "vitest";
import { random as seeded } from "../conformance/random.js";
import { stepsOr, thrown } from "../support.js";

function outcome(decode) {
  try {
    return decode();
  } catch ({ name, validUpTo, errorLen }) {
    return { name, validUpTo, errorLen };
  }
}

test("every cut of a text, good or bad, decodes as the whole does", () => {
  const random = seeded("chunks");
  for (let round = 0; round < stepsOr(300); round++) {
    const bytes = [
      ...Buffer.from(random.list(4, () => random.pick(["a", "é", "€", "😀", "\ufeff"])).join("")),
    ];
    if (random.chance(0.6))
      bytes.splice(
        random.int(bytes.length + 1),
        random.int(2),
        ...random.list(1, () => random.pick([0x80, 0xc0, 0xe0, 0xed, 0xa0, 0xf4, 0xff])),
      );
    const wanted = outcome(() => RustString.fromUtf8(bytes).toString());
    for (let first = 0; first <= bytes.length; first++) {
      for (let second = first; second <= bytes.length; second++) {
        const decoder = new Utf8Decoder();
        const chunks = [bytes.slice(0, first), bytes.slice(first, second), bytes.slice(second)];
        const decode = () =>
          chunks.map((chunk) => decoder.push(chunk)).join("") + (decoder.finish() ?? "");
        expect(outcome(decode)).toEqual(wanted);
      }
    }
  }
});

test("a chunk that is refused changes nothing, and its buffer may be reused", () => {
  const [decoder, buffer] = [new Utf8Decoder(), Uint8Array.of(0xe2, 0x82)];
  decoder.push(buffer);
  expect(thrown(() => decoder.push(buffer.fill(0xff))).name).toBe("Utf8Error");
  expect(decoder.push([0xac]).toString()).toBe("€");
});

test.each([2, 3])(
  "`fromUtf8` of a chunk that ends inside a character names the decoder (%i)",
  (length) => {
    const { message } = thrown(() => RustString.fromUtf8(Buffer.from("5€").subarray(0, length)));
    expect([message.includes("Utf8Decoder"), message.includes("code page")]).toEqual([true, false]);
  },
);

test.each(["utf-16le", "utf-16be"])("a lone surrogate in %s is two bytes long", (encoding) => {
  for (const text of ["a\ud800b", "a\udc00b", "a\ud800\ud800\udc00", "a\udc00"]) {
    const bytes = Buffer.from(text, "utf16le");
    const decode = () =>
      RustString.decode(encoding === "utf-16be" ? bytes.swap16() : bytes, { encoding });
    expect(outcome(decode)).toEqual({ name: "Utf8Error", validUpTo: 2, errorLen: 2 });
  }
});

test("a decoder starts afresh after a `finish` that throws", () => {
  const decoder = new Utf8Decoder();
  decoder.push(Uint8Array.of(0xe2, 0x82));
  expect(() => decoder.finish()).toThrow(/utf-8/i);
  expect(`${decoder.push(Uint8Array.of(0x61))}`).toBe("a");
});
