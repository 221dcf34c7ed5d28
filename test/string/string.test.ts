import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codeOf, thrown } from "../support.js";
import { withoutBuffer } from "./portable.js";

const builds = {
  "with Buffer": await import("ownership-ts"),
  "without Buffer": await withoutBuffer(),
};
const textOf = (alphabet, maxLength) =>
  fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: "max" });
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 150 });

describe.each(Object.entries(builds))("%s", (_, { format, RustString, Slice, Str, Vec }) => {
  describe("long text", () => {
    test("survives the round trip, by any path", () => {
      check(fc.array(textOf("\ufeffa\ufffdé中😀", 120), { maxLength: 5 }), (parts) => {
        const built = RustString.new();
        for (const part of parts) built.pushStr(part);
        const text = parts.join("");
        expect([
          built.toString(),
          RustString.from(text).toString(),
          RustString.from(text).capacity(),
        ]).toEqual([text, text, Buffer.byteLength(text)]);
      });
    });

    test("is searched as JavaScript searches it, within the slice alone", () => {
      check(
        textOf("aaaaaaaaaaaaaaaé", 900),
        fc.oneof(textOf("aaé", 40), textOf("abé", 1)),
        (text, needle) => {
          const slice = Str.from(`b${needle}${text}${needle}b`).slice(
            1 + Buffer.byteLength(needle),
            1 + Buffer.byteLength(needle + text),
          );
          const inBytes = (index) =>
            index < 0 ? undefined : Buffer.byteLength(text.slice(0, index));
          expect([slice.find(needle), slice.rfind(needle)]).toEqual([
            inBytes(text.indexOf(needle)),
            inBytes(text.lastIndexOf(needle)),
          ]);
        },
      );
      const far = Str.from(`${"a".repeat(5000)},b`);
      expect([far.find(","), far.slice(0, 5000).find(",")]).toEqual([5000, undefined]);
    });

    test("converts indices both ways, also after an edit", () => {
      check(textOf("aé中😀", 300), (text) => {
        const s = RustString.from("😀".repeat(50));
        s.toUtf16Index(200);
        s.reserve(4000);
        for (const char of text) s.push(char);
        const slice = s.slice(200);
        let units = 0;
        for (const [byte, char] of [...slice.charIndices(), [slice.len(), ""]]) {
          expect([slice.toUtf16Index(byte), slice.fromUtf16Index(units)]).toEqual([units, byte]);
          units += char.length;
        }
      });
    });

    test("has the graphemes that the segmenter finds in the whole", () => {
      const same = (text) => {
        const whole = Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
        expect([...Str.from(text).graphemes()].map(String)).toEqual(whole);
      };
      check(textOf("e\u0301\u200d👩🇳\r\n", 500), same);
      same(`ab${"\u0301".repeat(3000)}cd`);
    });
  });

  describe("borrows", () => {
    test("every borrowed result ends when its string changes", () => {
      const s = RustString.from(" a,b ");
      const slices = [
        s.trim(),
        s.asBytes(),
        s.splitOnce(",")[1],
        s.stripPrefix(" "),
        [...s.lines()][0],
        Str.from(s),
        Str.fromUtf8(s.asBytes()),
      ];
      const iterators = [
        s.chars(),
        s.charIndices(),
        s.bytes(),
        s.graphemes(),
        s.encodeUtf16(),
        s.split(","),
        s.rsplit(","),
        s.matches(","),
        s.matchIndices(","),
      ];
      s.push("!");
      const codes = [
        ...slices.map((slice) => codeOf(() => slice.len())),
        ...iterators.map((iterator) => codeOf(() => iterator.next())),
      ];
      expect(new Set(codes)).toEqual(new Set(["E0502"]));
    });

    test("a string cannot be edited with its own text, or from its own callback", () => {
      const s = RustString.from("ab");
      const calls = [
        () => s.pushStr(s),
        () => s.insertStr(0, s.slice(1)),
        () => s.add(s.asStr()),
        () => s.retain(() => s.clear()),
      ];
      expect([calls.map(codeOf), s.toString()]).toEqual([
        ["E0502", "E0502", "E0505", "E0499"],
        "ab",
      ]);
      expect(codeOf(() => s.find(() => s.clear()))).toBe("E0502");
    });

    test("bytes cannot change behind a string's back", () => {
      const bytes = Buffer.from("ab");
      const made = [
        Str.fromUtf8(bytes),
        Str.fromUtf8(Slice.from(bytes)),
        RustString.fromUtf8(bytes),
      ];
      bytes[0] = 0xff;
      expect(made.map(String)).toEqual(["ab", "ab", "ab"]);
      expect(codeOf(() => made[2].asBytes().set(0, 0xff))).toBe("E0594");
    });

    test("fromUtf8 consumes a vector only if it is valid", () => {
      const [good, bad] = [Vec.of(0x61), Vec.of(0xff)];
      RustString.fromUtf8(good);
      expect([codeOf(() => RustString.fromUtf8(bad)), good.state, bad.state]).toEqual([
        "Utf8Error",
        "moved",
        "owned",
      ]);
    });
  });

  describe("bad input", () => {
    test("a cut inside a character names it, and quotes only an excerpt", () => {
      const { message } = thrown(() =>
        Str.from(`${"a".repeat(500)}中${"b".repeat(500)}`).slice(501),
      );
      expect(message).toBe(
        `byte index 501 is not a char boundary: it is inside '中' (bytes 500..503) of …"${"a".repeat(16)}中${"b".repeat(13)}"…`,
      );
      expect(() => Str.from("😀").fromUtf16Index(1)).toThrow(
        "UTF-16 index 1 is not a char boundary",
      );
    });

    test.each([
      ["utf-16le", Buffer.from("\ufeffname", "utf16le")],
      ["utf-16le", Buffer.from("café au lait", "utf16le")],
      ["utf-16be", Buffer.from("\ufeffname", "utf16le").swap16()],
      ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])],
      ["Windows-1252", Buffer.from("café au lait", "latin1")],
      ["Windows-1252", Buffer.from("café", "latin1")],
      ["cut short", Buffer.from("é中").subarray(0, 4)],
      ["fromUtf8Lossy", Buffer.from([0xc3, 0xa9, 0xff])],
    ])("invalid UTF-8 hints at %s", (hint, bytes) => {
      expect(() => RustString.fromUtf8(bytes)).toThrow(hint);
    });

    test.each([0, 100])(
      "a lone surrogate after %d characters is refused, and changes nothing",
      (count) => {
        const text = `${"a".repeat(count)}b\ud83d`;
        const s = RustString.withCapacity(1000);
        for (const use of [
          RustString.from,
          Str.from,
          (t) => s.pushStr(t),
          (t) => s.add(t),
          (t) => s.find(t),
          (t) => format("{}", t),
        ]) {
          expect(thrown(() => use(text))).toMatchObject({
            name: "Utf8Error",
            validUpTo: count + 1,
          });
        }
        expect([s.len(), RustString.fromLossy(text).pop()]).toEqual([0, "\ufffd"]);
      },
    );

    test("a size past the limit is refused at once", () => {
      for (const call of [
        () => RustString.withCapacity(2 ** 31),
        () => RustString.new().reserve(2 ** 40),
        () => Str.from("ab").repeat(2 ** 30),
      ]) {
        expect(call).toThrow("capacity overflow");
      }
    });

    test.each([
      ["`text`", () => RustString.from(5)],
      ["`char`", () => RustString.new().push("ab")],
      ["`pattern`", () => Str.from("a").split(/a/)],
      ["`pattern[1]`", () => Str.from("a").find(["a", "bc"])],
      ["`bytes[1]`", () => Str.fromUtf8([1, 256])],
      ["`bytes`", () => Str.fromUtf8("text")],
      ["argument 1 is missing", () => format("{} {}", 1)],
      ["argument 1 is never used", () => format("{}", 1, 2)],
      ["has no `toString`", () => format("{toString}", {})],
      ["`{` at index 2", () => format("a {:z}", 1)],
      ["`}` at index 0", () => format("}")],
      ["width or precision", () => format("{:99999}", 1)],
      ["whole number", () => format("{:x}", 1.5)],
      ["use `{:?}`", () => format("{}", [1])],
    ])("a TypeError says %s", (words, call) => {
      expect(call).toThrow(TypeError);
      expect(call).toThrow(words);
    });
  });

  test("format reads handles and views without moving them, and survives a cycle", () => {
    const list = Vec.of({ name: RustString.from("a") });
    expect(format("{:?} {} {:?}", list, list.index(0).name, list.index(0)).toString()).toBe(
      '[{ name: "a" }] a { name: "a" }',
    );
    const cycle = [];
    cycle.push(cycle);
    expect(format("{:?}", cycle).toString()).toBe("[..]");
    list.drop();
    expect(codeOf(() => format("{:?}", list))).toBe("E0382");
  });
});

test("a change of case agrees with the runtime's for every character, short or long", () => {
  for (let first = 0; first < 0x1f000; first += 16) {
    const points = Array.from({ length: 16 }, (_, at) => first + at);
    const short = `A${String.fromCodePoint(...points)}`;
    if (/\p{Surrogate}/u.test(short)) continue;
    for (const text of first % 1024 ? [short] : [short, short.repeat(20)]) {
      const ours = builds["with Buffer"].RustString.from(text);
      expect([`${ours.toLowercase()}`, `${ours.toUppercase()}`]).toEqual([
        text.toLowerCase(),
        text.toUpperCase(),
      ]);
    }
  }
});
