// Random programs that keep an iterator in a variable and use it again and again, each written in Rust
// and in TypeScript. Both log every call of a callback, every item that is given, and every drop.
import { random } from "./random.js";

const TEXTS = ["", "añb c", " ab  cd e ", "x\ny€\r\n\nz😀\n", "a,b,,cd,", ",é,\r\n,a b,c\r"];

/** The twins of the functions in `prelude.rs`. */
function environment(api) {
  const [entries, items] = [[], []];
  const hash = (numbers, more) => numbers.reduce((all, n) => (all * 31 + n + more) % 997, 0);
  const v = (item) => {
    if (typeof item === "number") return item;
    if (typeof item === "string") return item.codePointAt(0);
    if (Array.isArray(item)) return hash(item.map(v), 0);
    if (item instanceof api.Str) return hash([...item.bytes()], 0);
    return "value" in item ? item.value : hash(item.toArray(), 1);
  };
  return {
    ...api,
    logged: () => [...entries, ...items].join(" "),
    v,
    owner: (n) => api.own(n, { drop: () => entries.push(`d${n}`) }),
    call: (name, item) => (entries.push(`${name}${v(item)}`), v(item)),
    given: (item) => (items.push(item === undefined ? "-" : `=${v(item)}`), item !== undefined),
  };
}

// A chain has its Rust, the function that `make`s it, and what Rust's types say of it: whether it has a
// `back` end and a known length, and whether its `item` is a number, an owner or something else.

const BOTH = { back: true, sized: true };

function ownersOf({ list }, first) {
  const ids = list(6, (_, at) => first + at);
  return {
    rust: `Vec::<O>::from([${ids.map((id) => `O(${id})`)}])`,
    make: ({ Vec, owner }) => Vec.from(ids.map(owner)),
  };
}

function owningSource(rng) {
  const { rust, make } = ownersOf(rng, 0);
  const [method, name] = rng.pick([
    ["into_iter()", "intoIter"],
    ["into_iter()", "intoIter"],
    ["drain(..)", "drain"],
  ]);
  const chain = { ...BOTH, name, item: "owner", isOwning: true };
  return { ...chain, data: rust, rust: `data.${method}`, make: (env) => make(env)[name]() };
}

function listSource({ pick, list, int }) {
  const numbers = list(8, () => int(9));
  const size = 1 + int(3);
  const isCut = (env) => (n) => env.call("s", n) % 3 === 0;
  const [name, rust, argumentsOf, traits] = pick([
    ["iter", "iter()"],
    ["iterMut", "iter_mut()"],
    ["intoIter", "into_iter()", undefined, { item: "number" }],
    ["drain", "drain(..)", undefined, { item: "number" }],
    ["chunks", `chunks(${size})`, () => [size]],
    ["chunksMut", `chunks_mut(${size})`, () => [size]],
    ["chunksExact", `chunks_exact(${size})`, () => [size]],
    ["windows", `windows(${size})`, () => [size]],
    ["split", `split(|n| call("s", n) % 3 == 0)`, (env) => [isCut(env)], { sized: false }],
    [
      "splitn",
      `splitn(${size}, |n| call("s", n) % 3 == 0)`,
      (env) => [size, isCut(env)],
      { back: false, sized: false },
    ],
    [
      "chunkBy",
      `chunk_by(|a, b| call("s", a) <= call("t", b))`,
      (env) => [(a, b) => env.call("s", a) <= env.call("t", b)],
      { sized: false },
    ],
  ]);
  return {
    ...BOTH,
    ...traits,
    name: `Vec.${name}`,
    data: `Vec::<i64>::from([${numbers}])`,
    rust: `data.${rust}`,
    make: (env) => env.Vec.from(numbers)[name](...(argumentsOf?.(env) ?? [])),
  };
}

function textSource({ pick }) {
  const text = pick(TEXTS);
  const [pattern, patternOf, back] = pick([
    ["','", () => ",", true],
    ["'é'", () => "é", true],
    ["[' ', ',']", () => [" ", ","], true],
    [`|c: char| call("s", &c) % 3 == 2`, (env) => (c) => env.call("s", c) % 3 === 2, true],
    [`"b,"`, () => "b,", false],
    [`""`, () => "", false],
  ]);
  const searching = (name, rust) => [
    name,
    `${rust}(${pattern})`,
    (env) => [patternOf(env)],
    { back },
  ];
  const limited = (name) => [
    name,
    `${name}(3, ${pattern})`,
    (env) => [3, patternOf(env)],
    { back: false },
  ];
  const [name, rust, argumentsOf, traits] = pick([
    ["chars", "chars()"],
    ["charIndices", "char_indices()"],
    ["bytes", "bytes()", undefined, { sized: true }],
    ["drain", "drain(..)"],
    ["encodeUtf16", "encode_utf16()", undefined, { back: false }],
    ["lines", "lines()"],
    ["splitWhitespace", "split_whitespace()"],
    searching("split", "split"),
    searching("split", "split"),
    searching("rsplit", "rsplit"),
    searching("splitInclusive", "split_inclusive"),
    searching("splitTerminator", "split_terminator"),
    searching("matches", "matches"),
    searching("rmatches", "rmatches"),
    searching("matchIndices", "match_indices"),
    limited("splitn"),
    limited("rsplitn"),
  ]);
  return {
    back: true,
    ...traits,
    name: `Str.${name}`,
    data: `String::from(${JSON.stringify(text)})`,
    rust: `data.${rust}`,
    make: (env) => env.RustString.from(text)[name](...(argumentsOf?.(env) ?? [])),
  };
}

function numberSource({ pick, int }) {
  const [start, end] = [int(3), int(9)];
  const numbers = Array.from({ length: Math.max(end - start, 0) }, (_, at) => start + at);
  const [name, make] = pick([
    ["range", ({ range }) => range(start, end)],
    ["Iter.from", ({ Iter }) => Iter.from(numbers)],
  ]);
  return {
    ...BOTH,
    name,
    item: "number",
    data: "()",
    rust: `(${start}i32..${end}).map(i64::from)`,
    make,
  };
}

/** `chain` with one more adapter, whose callback logs under `tag`. */
function adapted(rng, chain, tag) {
  const { back, sized, item, isOwning } = chain;
  const n = rng.int(4);
  const called = (x) => `call("${tag}", ${x})`;
  const test = (env) => (x) => env.call(tag, x) % 4 !== n;
  const option = (env) => (x) => (test(env)(x) ? x : undefined);
  const rustOption = `|x| (${called("&x")} % 4 != ${n}).then_some(x)`;
  const numbers = rng.list(4, () => rng.int(9));
  const other = isOwning
    ? ownersOf(rng, 10 * (tag.charCodeAt(0) - 64))
    : // A zip of two slices skips callbacks, which Rust does not promise. A list has no such short cut.
      {
        rust: `std::collections::LinkedList::<i64>::from([${numbers}])`,
        make: ({ Vec }) => Vec.from(numbers),
      };
  const counted = { back: back && sized };
  const filtered = { sized: false };
  const forward = { back: false, sized: false };
  const choices = [
    [`map(|x| { ${called("&x")}; x })`, (it, env) => it.map((x) => (env.call(tag, x), x))],
    [`inspect(|x| { ${called("x")}; })`, (it, env) => it.inspect((x) => env.call(tag, x))],
    [`filter(|x| ${called("x")} % 4 != ${n})`, (it, env) => it.filter(test(env)), filtered],
    [`filter_map(${rustOption})`, (it, env) => it.filterMap(option(env)), filtered],
    [`map_while(${rustOption})`, (it, env) => it.mapWhile(option(env)), forward],
    [`take_while(|x| ${called("x")} % 4 != ${n})`, (it, env) => it.takeWhile(test(env)), forward],
    [`skip_while(|x| ${called("x")} % 4 != ${n})`, (it, env) => it.skipWhile(test(env)), forward],
    [`take(${n + 1})`, (it) => it.take(n + 1), counted],
    [`skip(${n})`, (it) => it.skip(n), counted],
    [`step_by(${n + 1})`, (it) => it.stepBy(n + 1), counted],
    ["enumerate()", (it) => it.enumerate(), { ...counted, item: "pair" }],
    ["peekable()", (it) => it.peekable(), { isPeekable: true }],
    [
      `zip(${other.rust})`,
      (it, env) => it.zip(other.make(env).intoIter()),
      { ...counted, item: "pair" },
    ],
    isOwning
      ? [
          `flat_map(|x| { ${called("&x")}; vec![x] })`,
          (it, env) => it.flatMap((x) => (env.call(tag, x), [x])),
          filtered,
        ]
      : [
          `flat_map(|x| 0..${called("&x")} % 4)`,
          (it, env) => it.flatMap((x) => env.range(0, env.call(tag, x) % 4)),
          { ...filtered, item: "number" },
        ],
  ];
  if (!isOwning)
    choices.push([
      `map(|x| ${called("&x")})`,
      (it, env) => it.map((x) => env.call(tag, x)),
      { item: "number" },
    ]);
  if (item === "number" || item === "owner")
    choices.push([
      `chain(${other.rust})`,
      (it, env) => it.chain(other.make(env).intoIter()),
      filtered,
    ]);
  if (back) choices.push(...Array(3).fill(["rev()", (it) => it.rev()]));
  const [rust, adapt, traits] = rng.pick(choices);
  return {
    ...chain,
    isPeekable: false,
    ...traits,
    rust: `${chain.rust}.${rust}`,
    make: (env, it) => adapt(chain.make(env, it), env),
  };
}

function withAdapters(rng, chain, tags) {
  const count = rng.int(tags.length + 1);
  return [...tags.slice(0, count)].reduce((each, tag) => adapted(rng, each, tag), chain);
}

/** Runs `chain` to an answer. Its result says whether the chain has stopped before its end. */
function consumed({ pick, int }, chain) {
  const n = int(4);
  const test = (env) => (x) => env.call("f", x) % 4 === n;
  const loop = (most) => [
    `{ let mut left = ${most}; loop { left -= 1; if !given(t.next()) { break false } if left == 0 { break true } } }`,
    (it, { given }) => {
      let left = most;
      for (const item of it) if (given(item) && !--left) return true;
      return given(undefined);
    },
  ];
  const [rust, run] = pick([
    loop(n + 1),
    loop(n + 1),
    loop(99),
    [`given(t.nth(${n}))`, (it, { given }) => given(it.nth(n))],
    [`given(t.find(|x| call("f", x) % 4 == ${n}))`, (it, env) => env.given(it.find(test(env)))],
    [
      `given(t.position(|x| call("f", &x) % 4 == ${n}))`,
      (it, env) => env.given(it.position(test(env))),
    ],
    ["!given(Some(t.count()))", (it, { given }) => !given(it.count())],
    ["{ given(t.last()); false }", (it, { given }) => (given(it.last()), false)],
  ]);
  return {
    rust: `{ let mut t = ${chain.rust}; ${rust} }`,
    run: (env, it) => run(chain.make(env, it), env),
  };
}

/** One use of the kept iterator `it`. */
function useOf(rng, kept) {
  const step = (rust, take) => ({
    rust: `given(${rust})`,
    run: ({ given }, it) => given(take(it)),
  });
  const steps = [step("it.next()", (it) => it.next().value)];
  if (kept.isPeekable) steps.push(step("it.peek()", (it) => it.peek()));
  if (kept.back) {
    steps.push(step("it.next_back()", (it) => it.nextBack().value));
    steps.push(step("it.by_ref().rev().next()", (it) => it.rev().next().value));
  }
  if (rng.chance(0.5)) return rng.pick(steps);
  // With nothing to close, a chain goes on without `byRef()` too.
  const isLent = kept.isOwning || rng.chance(0.5);
  const lent = { ...kept, rust: "it.by_ref()", make: (_, it) => (isLent ? it.byRef() : it) };
  return consumed(rng, withAdapters(rng, lent, "JK"));
}

export function kept() {
  const rng = random("kept");
  return Array.from({ length: 2000 }, () => {
    const source = rng.pick([owningSource, owningSource, listSource, textSource, numberSource])(
      rng,
    );
    const chain = withAdapters(rng, source, "ABC");
    const uses = rng.list(5, () => useOf(rng, chain));
    const last = consumed(
      rng,
      withAdapters(rng, { ...chain, rust: "it", make: (_, it) => it }, "P"),
    );
    // A chain of owners closes when it meets its end, and so the Rust drops it then.
    const statements = uses.map(({ rust }) =>
      chain.isOwning ? `if !${rust} { return }` : `${rust};`,
    );
    return {
      name: source.name,
      rust: `logged(|| { let mut data = ${source.data}; let mut it = ${chain.rust}; ${statements.join(" ")} ${last.rust}; })`,
      run(api) {
        const env = environment(api);
        const it = chain.make(env);
        if (uses.every(({ run }) => run(env, it) || !chain.isOwning)) last.run(env, it);
        it[Symbol.dispose]();
        return env.logged();
      },
    };
  });
}
