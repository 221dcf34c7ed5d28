// Seeded calls of every string, slice and format operation. A case is `{ name, rust, run }`: a Rust
// expression for the JSON of its result, and the same call on this library.
import { adapters, chars, lists } from "./everyday-cases.js";
import { iterators } from "./iter-cases.js";
import { random } from "./random.js";

const CHARS = [
  ..."aab,, \t\n\r\0$&'\"\\AZ_éßİΣσЖ中\u0085\u00a0\u0301\u200b\u2028\u3000\ufeff\uffff😀𐐀\u000b\u000c",
  "\r\n",
  "ab",
];
const BYTES = [
  0x00, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0,
  0xf4, 0xf5, 0xff,
];

const escape = (text) =>
  text.replace(/[^\w ,]/gu, (char) => `\\u{${char.codePointAt(0).toString(16)}}`);
const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
export const rustText = (text) => `"${escape(text)}"`;
const rustList = (items, type) => `Vec::<${type}>::from([${items}])`;

/** Makers of random arguments, each as [Rust, JavaScript]. `subject` is what the call is made on. */
function argumentsFor({ int, pick, list, chance }, subject) {
  const size = typeof subject === "string" ? Buffer.byteLength(subject) : subject.length;
  const same = (value) => [String(value), value];
  const char = () => {
    const value = [...pick(chance(0.7) && size ? [...subject] : CHARS)][0];
    return [`'${escape(value)}'`, value];
  };
  const piece = () => {
    const start = chance(0.5) ? 0 : int(subject.length + 1);
    return [...subject].slice(start, chance(0.3) ? undefined : start + int(3));
  };
  const text = () => {
    const value = chance(0.7) ? piece().join("") : list(3, () => pick(CHARS)).join("");
    return [rustText(value), value];
  };
  const charPattern = () => {
    const chars = list(3, char);
    return pick([
      char(),
      [
        `&${rustList(
          chars.map(([rust]) => rust),
          "char",
        )}[..]`,
        chars.map(([, js]) => js),
      ],
      ["|c: char| c > 'z'", (c) => c > "z"],
    ]);
  };
  const numbers = () => {
    const value = chance(0.7) ? piece() : list(4, () => int(12));
    return [`&${rustList(value, "i32")}`, value];
  };
  return {
    i: () => same(int(size + 2)),
    n: () => same(int(4)),
    v: () => same(int(12)),
    c: char,
    t: text,
    q: charPattern,
    p: () => (chance(0.5) ? text() : charPattern()),
    l: numbers,
    f: () => ["|&x| x % 3 == 0", (x) => x % 3 === 0],
    // Mostly in order, since a reversed range has only one answer.
    r: () => {
      const ends = [int(size + 2), int(size + 2)];
      if (chance(0.9)) ends.sort((a, b) => a - b);
      return [ends.join(".."), ...ends];
    },
  };
}

// "method arguments", with `*` after an iterator. Where Rust spells the call otherwise, that
// follows, with `$0`… for the arguments; and then, if need be, the call here.
const STR = [
  ...`len,isEmpty,isCharBoundary i,floorCharBoundary i,ceilCharBoundary i,splitAt i,splitAtChecked i,asBytes,bytes*,chars*,
  charIndices*,encodeUtf16*,lines*,split* p,rsplit* p,splitn* np,rsplitn* np,splitInclusive* p,splitTerminator* p,splitOnce p,
  rsplitOnce p,splitWhitespace*,splitAsciiWhitespace*,find p,rfind p,matches* p,rmatches* p,matchIndices* p,contains p,startsWith p,
  endsWith p,stripPrefix p,stripSuffix p,trim,trimStart,trimEnd,trimAscii,trimAsciiStart,trimAsciiEnd,trimMatches q,
  trimStartMatches p,trimEndMatches p,replace pt,replacen ptn,repeat n,toLowercase,toUppercase,toAsciiLowercase,
  toAsciiUppercase,isAscii,eqIgnoreAsciiCase t,toOwned,toString`.split(/,\s*/),
  ["slice r", "&x[$0]"],
  ["trySlice r", "x.get($0)"],
  ["escapeDebug", "x.escape_debug().to_string()"],
  ["equals t", "x == $0"],
  ["compare t", "x.cmp($0)"],
  ["toUtf16Index i", "x[..$0].encode_utf16().count()"],
  [
    "fromUtf16Index i",
    "(0..=x.len()).find(|&b| x.is_char_boundary(b) && x[..b].encode_utf16().count() == $0).unwrap()",
  ],
];
const STRING = [
  ..."capacity,reserve i,push c,pushStr t,pop,insert ic,insertStr it,remove i,truncate i,clear,drain* r,replaceRange rt,splitOff i,asStr,makeAsciiUppercase,makeAsciiLowercase".split(
    ",",
  ),
  ["retain", "x.retain(|c| c < 'z')", (x) => x.retain((c) => c < "z")],
  ["shrinkToFit", "{ x.pop(); x.shrink_to_fit() }", (x) => (x.pop(), x.shrinkToFit())],
  ["add t", "x.clone() + $0", (x, text) => x.clone().add(text)],
  ["intoBytes", "x.clone().into_bytes()", (x) => x.clone().intoBytes()],
];
const bump = (item) => item && ++item.value;
const SLICE = [
  ...`len,isEmpty,get i,first,last,splitAt i,splitAtChecked i,splitFirst,splitLast,iter*,chunks* n,chunksExact* n,windows* n,
  split* f,splitn* nf,repeat n,sortUnstable,startsWith l,endsWith l,isSorted,toVec,swap ii,reverse,fill v,sort,rotateLeft i,rotateRight i,copyFromSlice l`.split(
    /,\s*/,
  ),
  ["index i", "x[$0]"],
  ["indexRef i", "&x[$0]"],
  ["indexRefMut iv", "*(&mut x[$0]) += $1", (x, at, v) => void (x.indexRefMut(at).value += v)],
  ["getMut i", "x.get_mut($0).map(|a| { *a += 1; *a })", (x, at) => bump(x.getMut(at))],
  ["firstMut", "x.first_mut().map(|a| { *a += 1; *a })", (x) => bump(x.firstMut())],
  ["lastMut", "x.last_mut().map(|a| { *a += 1; *a })", (x) => bump(x.lastMut())],
  ["copyWithin rn", "x.copy_within($0, $1)"],
  ["chunkBy*", "x.chunk_by(|a, b| a <= b)", (x) => x.chunkBy((a, b) => a <= b)],
  [
    "sortUnstableBy",
    "x.sort_unstable_by(|a, b| b.cmp(a))",
    (x) => x.sortUnstableBy((a, b) => b - a),
  ],
  ["sortUnstableByKey", "x.sort_unstable_by_key(|a| -a)", (x) => x.sortUnstableByKey((a) => -a)],
  [
    "binarySearchByKey n",
    "{ x.sort(); x.binary_search_by_key(&$0, |a| a / 3) }",
    (x, key) => (x.sort(), x.binarySearchByKey(key, (a) => Math.floor(a / 3))),
  ],
  ["slice r", "&x[$0]"],
  ["trySlice r", "x.get($0)"],
  ["contains v", "x.contains(&$0)"],
  ["stripPrefix l", "x.strip_prefix(($0).as_slice())"],
  ["stripSuffix l", "x.strip_suffix(($0).as_slice())"],
  ["toArray", "x.to_vec()"],
  ["equals l", "x[..] == ($0)[..]"],
  ["compare l", "x[..].cmp($0)"],
  ["set iv", "x[$0] = $1"],
  ["indexMut iv", "*(&mut x[$0]) += $1", (x, at, v) => void (x.indexMut(at).value += v)],
  ["join", 'all(x.iter().map(i32::to_string)).join("-")', (x) => x.join("-")],
  ["binarySearch v", "{ x.sort(); x.binary_search(&$0) }", (x, v) => (x.sort(), x.binarySearch(v))],
  [
    "binarySearchBy v",
    "x.binary_search_by(|a| a.cmp(&$0))",
    (x, v) => x.binarySearchBy((a) => a - v),
  ],
  [
    "partitionPoint v",
    "{ x.sort(); x.partition_point(|&a| a < $0) }",
    (x, v) => (x.sort(), x.partitionPoint((a) => a < v)),
  ],
  [
    "sortBy",
    "x.sort_by(|a, b| (b % 4).cmp(&(a % 4)))",
    (x) => x.sortBy((a, b) => (b % 4) - (a % 4)),
  ],
  ["sortByKey", "x.sort_by_key(|a| a % 3)", (x) => x.sortByKey((a) => a % 3)],
  [
    "iterMut",
    "for a in x.iter_mut() { *a *= 2 }",
    (x) => [...x.iterMut()].forEach((a) => (a.value *= 2)),
  ],
  ["sliceMut r", "x[$0].reverse()", (x, ...range) => x.sliceMut(...range).reverse()],
  [
    "chunksMut n",
    "for c in x.chunks_mut($0) { c.reverse() }",
    (x, n) => [...x.chunksMut(n)].forEach((c) => c.reverse()),
  ],
  [
    "splitAtMut i",
    "{ let (a, b) = x.split_at_mut($0); b.sort(); a.reverse() }",
    (x, at) => x.splitAtMut(at).forEach((half, second) => (second ? half.sort() : half.reverse())),
  ],
];
const VEC = [
  ..."push v,pop,insert iv,remove i,swapRemove i,truncate i,clear,extend l,extendFromSlice l,drain* r,retain f,dedup,resize iv,splitOff i,asSlice,reserve i".split(
    ",",
  ),
  ["splice* rl", "x.splice($0, ($1).clone())"],
  [
    "retainMut",
    "x.retain_mut(|a| { *a += 1; *a % 2 == 0 })",
    (x) => x.retainMut((a) => bump(a) % 2 === 0),
  ],
  ["dedupByKey", "x.dedup_by_key(|a| *a / 2)", (x) => x.dedupByKey((a) => a >> 1)],
  [
    "resizeWith i",
    "{ let mut n = 0; x.resize_with($0, || { n += 1; n }) }",
    (x, length, n = 0) => x.resizeWith(length, () => ++n),
  ],
  ["asMutSlice", "x.as_mut_slice().reverse()", (x) => x.asMutSlice().reverse()],
  ["intoIter", "all(x.clone().into_iter())", (x) => x.clone().intoIter()],
  [
    "append l",
    "{ let mut y = ($0).clone(); x.append(&mut y); y }",
    (x, items, { Vec }) => [Vec.from(items)].map((y) => (x.append(y), y))[0],
  ],
];

/** `count` cases of each method. `frame` makes the subject, and puts the call in its setting. */
function calls(methods, count, makeSubject, frame) {
  return methods.flatMap((entry) => {
    const [signature, spelling, call] = typeof entry === "string" ? [entry] : entry;
    const [, name, iterates, kinds = ""] = /^(\w+)(\*)?(?: (\w+))?$/.exec(signature);
    return Array.from({ length: count }, (_, round) => {
      const rng = random(`${signature} ${round}`);
      const subject = makeSubject(rng);
      const makers = argumentsFor(rng, subject);
      const args = [...kinds].map((kind) => makers[kind]());
      const rust =
        spelling?.replace(/\$(\d)/g, (_, at) => args[at][0]) ??
        `x.${snakeCase(name)}(${args.map(([rust]) => rust).join(", ")})`;
      const values = args.flatMap(([, ...js]) => js);
      const run = (x, api) =>
        call ? call(x, ...values, ...(name === "append" ? [api] : [])) : x[name](...values);
      return { name, ...frame(subject, iterates ? `all(${rust})` : rust, run, round) };
    });
  });
}

/** A result as plain JSON data. */
export const json = (value) =>
  JSON.parse(
    JSON.stringify(value ?? null, (_, item) =>
      typeof item?.next === "function" ? [...item] : item,
    ),
  );

const someText = ({ list, pick, chance }) => {
  const alphabet = chance(0.5) ? CHARS : [pick(CHARS), pick(CHARS), pick(CHARS)];
  return list(8, () => pick(alphabet)).join("");
};
const someNumbers = ({ list, int, pick }) => {
  const most = pick([3, 12]);
  return list(7, () => int(most));
};
const afterwards = (setUp, rust, state) =>
  `{ ${setUp}; let result = ({ ${rust} }).json(); format!("[{},{}]", result, ${state}.json()) }`;

function strings() {
  // The handle takes turns, and a slice sits inside other text, so that offsets count.
  const reads = calls(STR, 40, someText, (text, rust, run, round) => ({
    rust: `{ let x = ${rustText(text)}; (${rust}).json() }`,
    run: ({ RustString, Str }) =>
      run(
        [
          () => Str.from(`😀, a${text}a ,é`).slice(7, 7 + Buffer.byteLength(text)),
          () => RustString.from(text),
          () => RustString.from(text).refMut(),
        ][round % 3](),
      ),
  }));
  const edits = calls(STRING, 30, someText, (text, rust, run, round) => ({
    rust: afterwards(`let mut x = String::from(${rustText(text)})`, rust, "(&x, x.capacity())"),
    run({ RustString }) {
      const x = RustString.from(text);
      return [json(run(round % 2 && !/clone/.test(rust) ? x.refMut() : x)), [x, x.capacity()]];
    },
  }));
  const decodings = Array.from({ length: 250 }, (_, round) => {
    const { list, pick, chance } = random(`bytes ${round}`);
    const bytes = list(5, () =>
      chance(0.4)
        ? pick(BYTES)
        : [...Buffer.from(pick(CHARS))].slice(0, chance(0.2) ? -1 : undefined),
    ).flat();
    const units = list(5, () =>
      pick([0x61, 0xfeff, 0xd83d, 0xde00, [0xd83d, 0xde00], 0x4e2d]),
    ).flat();
    const [u8, u16] = [`&${rustList(bytes, "u8")}`, `&${rustList(units, "u16")}`];
    const checked = (decode, failure) => (api) => {
      try {
        return decode(api);
      } catch (error) {
        if (!(error instanceof api.Utf8Error)) throw error;
        return failure(error);
      }
    };
    const details = (error) => ["Utf8Error", [error.validUpTo, error.errorLen]];
    return [
      round % 2
        ? {
            name: "Str.fromUtf8",
            rust: `std::str::from_utf8(${u8}).json()`,
            run: checked(({ Str }) => Str.fromUtf8(bytes), details),
          }
        : {
            name: "fromUtf8",
            rust: `std::str::from_utf8(${u8}).json()`,
            run: checked(({ RustString }) => RustString.fromUtf8(Buffer.from(bytes)), details),
          },
      {
        name: "fromUtf8Lossy",
        rust: `String::from_utf8_lossy(${u8}).json()`,
        run: ({ RustString }) => RustString.fromUtf8Lossy(bytes),
      },
      round % 2
        ? {
            name: "fromUtf16",
            rust: `String::from_utf16(${u16}).ok().json()`,
            run: checked(
              ({ RustString }) => RustString.fromUtf16(units),
              () => null,
            ),
          }
        : {
            name: "fromUtf16Lossy",
            rust: `String::from_utf16_lossy(${u16}).json()`,
            run: ({ RustString }) => RustString.fromUtf16Lossy(units),
          },
    ];
  });
  const capacities = [0, 1, 9].map((size) => ({
    name: "withCapacity",
    rust: `(String::with_capacity(${size}).capacity(), String::new().capacity()).json()`,
    run: ({ RustString }) => [
      RustString.withCapacity(size).capacity(),
      RustString.new().capacity(),
    ],
  }));
  return [...reads, ...edits, ...decodings.flat(), ...capacities];
}

function slices() {
  const frame = (handles) => (items, rust, run, round) => ({
    rust: afterwards(`let mut x = ${rustList(items, "i32")}`, rust, "x"),
    run(api) {
      const x = handles[round % handles.length](api, items);
      return [json(run(x, api)), x];
    },
  });
  const vec = ({ Vec }, items) => Vec.from(items);
  const inside = ({ SliceMut }, items) =>
    SliceMut.from([99, ...items, 99]).sliceMut(1, items.length + 1);
  const typed = ({ SliceMut }, items) => SliceMut.from(Int32Array.from(items));
  return [
    ...calls(SLICE, 24, someNumbers, frame([vec, inside, typed])),
    ...calls(VEC, 24, someNumbers, frame([vec])),
    ...Array.from({ length: 24 }, (_, round) => {
      const rng = random(`concat ${round}`);
      const lists = rng.list(3, () => someNumbers(rng));
      const texts = [someText(rng), ...rng.list(3, () => someText(rng))];
      const rust = rustList(
        lists.map((list) => rustList(list, "i32")),
        "Vec<i32>",
      );
      return {
        name: "concat",
        rust: `(${rust}.concat(), [${texts.map(rustText)}].concat()).json()`,
        run: ({ RustString, Vec }) => [
          Vec.from(round % 2 ? lists : lists.map((list) => Vec.from(list))).concat(),
          Vec.from(round % 2 ? texts : texts.map((text) => RustString.from(text))).concat(),
        ],
      };
    }),
    {
      name: "withCapacity",
      rust: "Vec::<i32>::with_capacity(9).json()",
      run: ({ Vec }) => Vec.withCapacity(9),
    },
  ];
}

const FLOATS = [
  0.5,
  1.5,
  2.5,
  -0.125,
  0.05,
  9.995,
  9.999,
  1234.5678,
  1e-7,
  0.0001,
  1e21,
  1e16,
  1.7e38,
  -0,
  NaN,
  Infinity,
  -Infinity,
  0.1 + 0.2,
];
const INTEGERS = [0, 1, -1, 25, 35, 255, -128, 1200, 999, 2 ** 31 - 1, -(2 ** 31) - 1, 2 ** 53 - 1];
const rustFloat = (value) =>
  `f64::from_bits(${new BigUint64Array(Float64Array.of(Number.isNaN(value) ? 0 : value).buffer)[0]})${Number.isNaN(value) ? " * f64::NAN" : ""}`;

function formats() {
  const made = (template, ...args) => ({
    name: "format",
    rust: `format!(${[rustText(template), ...args.map(([rust]) => rust)].join(", ")}).json()`,
    run: ({ format }) => format(template, ...args.map(([, js]) => js)),
  });
  const seeded = Array.from({ length: 2000 }, (_, round) => {
    const rng = random(`format ${round}`);
    const { pick, chance, int } = rng;
    const maybe = (probability, text) => (chance(probability) ? text : "");
    const [float, integer, text, flag] = [pick(FLOATS), pick(INTEGERS), someText(rng), chance(0.5)];
    const precision = maybe(0.4, `.${pick([0, 1, 2, 3, 20])}`);
    const whole = `${integer}${integer === (integer | 0) ? "i32" : "i64"}`;
    const [styles, ...value] = pick([
      [["", "?", "e", "E"], rustFloat(float), float],
      [["", "?", "e", "E"], rustFloat(float), float],
      [["", "?"], precision ? rustFloat(integer) : whole, integer],
      [["b", "o", "x", "X", "e", "x?", "X?"], whole, integer],
      [["", "?", "x", "e"], whole, BigInt(integer)],
      [["", "?"], rustText(text), text],
      [["", "?"], String(flag), flag],
      [["?"], `vec![vec![${rustFloat(float)}, 0.25], vec![]]`, [[float, 0.25], []]],
      [
        ["?"],
        `std::collections::BTreeMap::from([(${rustText(text)}, [${flag}])])`,
        new Map([[text, [flag]]]),
      ],
      [["?"], `std::collections::BTreeSet::from([1.to_string()])`, new Set(["1"])],
    ]);
    const layout =
      maybe(0.4, maybe(0.5, pick([..."*é😀0}"])) + pick([..."<^>"])) +
      maybe(0.2, "+") +
      maybe(0.3, "#") +
      maybe(0.2, "0");
    return made(`{:${layout}${maybe(0.6, 1 + int(12))}${precision}${pick(styles)}}`, value);
  });
  class Point {
    x = 1;
    tags = ["a"];
  }
  const point = [
    '{ #[derive(Debug)] struct Point { x: i32, tags: Vec<&\'static str> } Point { x: 1, tags: vec!["a"] } }',
    new Point(),
  ];
  const [a, b, four] = [
    ['"a"', "a"],
    ["1.5", 1.5],
    ["4", 4],
  ];
  return [
    ...seeded,
    made("{{}} {{{}}}", a),
    made("{1} {} {0} {}", a, b),
    made("{:1$}|", a, four),
    made("{1:0$}|", four, a),
    made("{:.*} {}", four, b, a),
    made("{ } {:>3 }", a, b),
    made("{} {n:>w$.p$}", a, ["n = 1.5, w = 7, p = 2", { n: 1.5, w: 7, p: 2 }]),
    made("{:?} {:6?}|", ["None::<u8>", undefined], ["None::<u8>", undefined]),
    made("{:?} {:#?}", point, point),
  ];
}

export const SUITES = { iterators, adapters, lists, chars, strings, slices, formats };

/** A Rust program that prints the answer to each case. */
export function suiteSource(cases) {
  const functions = cases.map(({ rust }, index) => `fn c${index}() -> String { ${rust} }`);
  return `${functions.join("\n")}\nfn main() { for case in [${cases.map((_, index) => `c${index} as fn() -> String`)}] { answer(case) } }`;
}
