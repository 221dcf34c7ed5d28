// The cases by which ownership is taught. The lint tests read this file too: a line that ends in an
// error code must be reported with that code, and no other line may be.
import { own, RustString, Slice, Str, Vec } from "ownership-ts";
import type { Owned, Ref, SliceMut, StrLike } from "ownership-ts";
import { describe, expect, test } from "vitest";

const accepted = test;
const rejected = (name: string, code: string, program: () => void) =>
  test(name, () => expect(program).toThrow(new RegExp(`^${code}`)));

const noisy = (log: string[], name: string): Owned<string> =>
  own(name, { drop: (value) => log.push(value) });

describe("ownership", () => {
  rejected("assignment moves", "E0382", () => {
    const s1 = RustString.from("hello");
    const s2 = s1.move();
    expect(s2.len()).toBe(5);
    s1.len(); // E0382
  });

  rejected("passing to a function moves", "E0382", () => {
    const takesOwnership = (text: RustString) => text.drop();
    const s = RustString.from("hello");
    takesOwnership(s.move());
    s.len(); // E0382
  });

  accepted("a function returns ownership", () => {
    function givesOwnership(): RustString {
      using made = RustString.from("yours");
      return made.move();
    }
    using s = givesOwnership();
    expect(s.toString()).toBe("yours");
  });

  accepted("a function returns ownership in a tuple", () => {
    function withLength(text: RustString): [RustString, number] {
      const length = text.len();
      return [text.move(), length];
    }
    const s1 = RustString.from("hello");
    const [s2, length] = withLength(s1.move());
    expect([s2.toString(), length]).toEqual(["hello", 5]);
  });

  accepted("a Copy value survives a move", () => {
    const x = own([1, 2], { copy: true });
    const y = x.move();
    y.value[0] = 9;
    expect([x.intoInner(), y.intoInner(), x.state]).toEqual([[1, 2], [9, 2], "owned"]);
  });

  accepted("any other value has to be cloned", () => {
    const s1 = RustString.from("hello");
    const s2 = s1.clone();
    s2.push("!");
    expect([s1.toString(), s2.toString()]).toEqual(["hello", "hello!"]);
  });

  accepted("an inner scope frees early", () => {
    const log: string[] = [];
    using _outer = noisy(log, "outer");
    {
      using _inner = noisy(log, "inner");
    }
    expect(log).toEqual(["inner"]);
  });

  accepted("assignment drops the old value", () => {
    const log: string[] = [];
    using s = noisy(log, "old");
    s.value = "new";
    expect(log).toEqual(["old"]);
  });

  accepted("values drop in reverse order", () => {
    const log: string[] = [];
    {
      using _a = noisy(log, "a");
      using _b = noisy(log, "b");
    }
    expect(log).toEqual(["b", "a"]);
  });

  rejected("use after free", "E0382", () => {
    const list = own([1]);
    list.drop();
    list.value.push(2); // E0382
  });

  rejected("double free", "E0382", () => {
    const file = noisy([], "file");
    file.drop();
    file.drop(); // E0382
  });
});

describe("borrowing", () => {
  rejected("two &mut", "E0499", () => {
    const s = RustString.from("hello");
    const r1 = s.refMut();
    const r2 = s.refMut(); // E0499
    r1.push("!");
    r2.push("?");
  });

  rejected("two mutable guards", "E0499", () => {
    const s = RustString.from("hello");
    using _first = s.borrowMut();
    using _second = s.borrowMut(); // E0499
  });

  rejected("& with &mut", "E0502", () => {
    const s = RustString.from("hello");
    const r1 = s.ref();
    const r2 = s.refMut(); // E0502
    r2.push("!");
    r1.len();
  });

  accepted("a block makes two &mut, and & with &mut, legal", () => {
    const s = RustString.from("a");
    {
      using writer = s.borrowMut();
      writer.push("b");
    }
    {
      using reader = s.borrow();
      expect(reader.len()).toBe(2);
    }
    using again = s.borrowMut();
    expect(again.pop()).toBe("b");
  });

  accepted("a last use makes two &mut, and & with &mut, legal", () => {
    const s = RustString.from("a");
    const [r1, r2] = [s.ref(), s.ref()];
    expect(r1.equals(r2)).toBe(true);
    const r3 = s.refMut();
    r3.push("b");
    const r4 = s.refMut();
    expect(r4.pop()).toBe("b");
  });

  rejected("a write through &", "E0596", () => {
    const list = own([1]);
    const shared = list.ref();
    // @ts-expect-error: a shared view has no `push`
    shared.value.push(2); // E0596
  });

  rejected("a returned reference dangles", "E0597", () => {
    function dangle(): Ref<string> {
      using s = own("hello");
      return s.ref(); // E0597
    }
    dangle().value.trim();
  });
});

describe("slices", () => {
  function firstWord(text: Str): Str {
    return text.slice(0, text.find(" "));
  }

  rejected("first word, then clear()", "E0502", () => {
    const s = RustString.from("hello world");
    const word = firstWord(s.asStr());
    s.clear(); // E0502
    word.toString();
  });

  accepted("one function takes a literal, an owner and a slice", () => {
    const first = (text: StrLike) => firstWord(Str.from(text)).toString();
    const s = RustString.from("hello wide world");
    expect([first("a literal"), first(s), first(s.slice(6))]).toEqual(["a", "hello", "wide"]);
  });

  accepted("Здравствуйте by bytes, chars and graphemes", () => {
    const hello = Str.from("Здравствуйте");
    expect([hello.len(), [...hello.chars()].length, [...hello.graphemes()].length]).toEqual([
      24, 12, 12,
    ]);
    expect([...hello.slice(0, 4).bytes()]).toEqual([208, 151, 208, 180]);
    expect(() => hello.slice(0, 1)).toThrow("inside 'З' (bytes 0..2)");
  });

  accepted("नमस्ते by bytes, chars and graphemes", () => {
    const hello = Str.from("नमस्ते");
    expect(hello.len()).toBe(18);
    expect([...hello.chars()]).toEqual(["न", "म", "स", "्", "त", "े"]);
    // Unicode 15.1 made a conjunct one cluster, so the runtime's version decides.
    expect(["न|म|स्ते", "न|म|स्|ते"]).toContain([...hello.graphemes()].join("|"));
  });

  rejected("+ moves its left side", "E0382", () => {
    const s1 = RustString.from("Hello, ");
    const s2 = RustString.from("world!");
    const s3 = s1.add(s2);
    expect([s3.toString(), s2.toString()]).toEqual(["Hello, world!", "world!"]);
    s1.len(); // E0382
  });

  accepted("doubling through a mutable slice", () => {
    function double(numbers: SliceMut<number>) {
      for (const n of numbers.iterMut()) n.value *= 2;
    }
    const list = Vec.of(1, 2, 3);
    double(list.sliceMut(1));
    expect(list.toArray()).toEqual([1, 4, 6]);
  });

  rejected("a key = value parser returns slices of its input", "E0502", () => {
    function parse(line: Str): [Str, Str] {
      const [key, value] = line.splitOnce("=")!;
      return [key.trim(), value.trim()];
    }
    const line = RustString.from(" größe = a=b ");
    const [key, value] = parse(line.asStr());
    expect([key.toString(), value.toString()]).toEqual(["größe", "a=b"]);
    line.clear(); // E0502
    key.len();
  });

  rejected("a log-line parser returns slices of its input", "E0505", () => {
    function parse(line: Str): { level: Str; message: Str } {
      const [level, message] = line.stripPrefix("[")!.splitOnce("] ")!;
      return { level, message: message.trimEnd() };
    }
    const line = RustString.from("[WARN] диск полон\r\n");
    const entry = parse(line.asStr());
    expect(JSON.stringify(entry)).toBe('{"level":"WARN","message":"диск полон"}');
    line.drop(); // E0505
    entry.message.len();
  });

  rejected("a tag-and-payload parser returns slices of its input", "E0502", () => {
    function parse(bytes: Slice<number>): [number, Slice<number>, Slice<number>] {
      const [tag, length] = [bytes.index(0), bytes.index(1)];
      return [tag, ...bytes.slice(2).splitAt(length)];
    }
    const packet = Vec.of(7, 2, 104, 105, 0);
    const [tag, payload, rest] = parse(Slice.from(packet));
    expect([tag, Str.fromUtf8(payload).toString(), rest.len()]).toEqual([7, "hi", 1]);
    packet.push(0); // E0502
    expect(tag).toBe(7);
    payload.len();
  });
});
