// The adapters that take options or give pairs, the methods of lists of lists, and those of `char`.
import { adapterOf, sourceOf } from "./iter-cases.js";
import { random } from "./random.js";

const some = (n) => [
  `|x| (x % 3 != ${n}).then_some(x - ${n})`,
  (x) => (x % 3 !== n ? x - n : undefined),
];
const byRest = ["|a, b| (a % 3).cmp(&(b % 3))", (a, b) => (a % 3) - (b % 3)];
const arrays = (vectors) => vectors.map((vector) => vector.toArray());

function stepOf(rng, back, sized) {
  const n = rng.int(3);
  return rng.pick([
    adapterOf(rng, back, sized),
    [`filter_map(${some(n)[0]})`, (it) => it.filterMap(some(n)[1]), back, false],
    [`map_while(${some(n)[0]})`, (it) => it.mapWhile(some(n)[1]), false, false],
    [
      `map(|x| vec![x; ${n}]).flatten()`,
      (it) => it.map((x) => Array(n).fill(x)).flatten(),
      back,
      false,
    ],
    ["inspect(|_| ())", (it) => it.inspect(() => {}), back, sized],
    [`cycle().take(${n * 4})`, (it) => it.cycle().take(n * 4), false, false],
  ]);
}

const endOf = ({ pick, int }, n = int(3)) =>
  pick([
    ["findMap", `find_map(${some(n)[0]})`, (it) => it.findMap(some(n)[1])],
    [
      "product",
      "take(4).map(|x| x.abs() % 9).product::<i64>()",
      (it) =>
        it
          .take(4)
          .map((x) => Math.abs(x) % 9)
          .product(),
    ],
    ["minBy", `min_by(${byRest[0]})`, (it) => it.minBy(byRest[1])],
    ["maxBy", `max_by(${byRest[0]})`, (it) => it.maxBy(byRest[1])],
    [
      "partition",
      `partition::<Vec<_>, _>(|x| x % 3 == ${n})`,
      (it) => arrays(it.partition((x) => x % 3 === n)),
    ],
    [
      "unzip",
      "enumerate().unzip::<_, _, Vec<_>, Vec<_>>()",
      (it) => arrays(it.enumerate().unzip()),
    ],
    [
      "nextIf",
      `peekable().next_if(|x| x % 3 != ${n})`,
      (it) => it.peekable().nextIf((x) => x % 3 !== n),
    ],
    [
      "collect(Set)",
      "collect::<std::collections::HashSet<_>>().len()",
      (it) => it.collect(Set).size,
    ],
    [
      "collect(Map)",
      `map(|x| (x.abs() % 3, x)).collect::<std::collections::HashMap<_, _>>().get(&${n})`,
      (it) =>
        it
          .map((x) => [Math.abs(x) % 3, x])
          .collect(Map)
          .get(n),
    ],
  ]);

export function adapters() {
  const rng = random("adapters");
  return Array.from({ length: 900 }, () => {
    const [from, to, numbers] = [rng.int(6) - 2, rng.int(8), rng.list(5, () => rng.int(9))];
    const steps = [
      rng.pick([
        sourceOf(rng),
        [`(${from}i64..${to})`, ({ range }) => range(from, to), true, false],
        [
          `Vec::<i64>::from([${numbers}]).iter().copied()`,
          ({ Iter }) => Iter.from(numbers).copied(),
          true,
          true,
        ],
      ]),
    ];
    for (let left = rng.int(4); left > 0; left--) steps.push(stepOf(rng, ...steps.at(-1).slice(2)));
    const [name, rust, consume] = endOf(rng);
    const [[, start], ...rest] = steps;
    return {
      name,
      rust: `${steps.map(([text]) => text).join(".")}.${rust}.json()`,
      run: (api) => consume(rest.reduce((it, [, adapt]) => adapt(it, api), start(api))),
    };
  });
}

export function lists() {
  const { list, int } = random("lists");
  const vec = (items) => `Vec::<i64>::from([${items}])`;
  return Array.from({ length: 60 }, () => {
    const [items, between, n] = [list(8, () => int(6)), list(2, () => int(9)), int(4)];
    const rows = list(3, () => list(2, () => int(9)));
    const nested = `Vec::<Vec<i64>>::from([${rows.map(vec)}])`;
    const deduped = ({ Vec }) => {
      const vector = Vec.from(items);
      vector.dedupBy((a, b) => a - b < n);
      return vector.toArray();
    };
    return [
      ["dedupBy", `{ let mut v = ${vec(items)}; v.dedup_by(|a, b| *a - *b < ${n}); v }`, deduped],
      [
        "remainder",
        `${vec(items)}.chunks_exact(${n}).remainder()`,
        ({ Vec }) => Vec.from(items).chunksExact(n).remainder().toArray(),
      ],
      ["join", `${nested}.join(&${n})`, ({ Vec }) => Vec.from(rows).join(n).toArray()],
      [
        "join",
        `${nested}.join(&${vec(between)}[..])`,
        ({ Vec }) => Vec.from(rows).join(between).toArray(),
      ],
    ].map(([name, rust, run]) => ({ name, rust: `${rust}.json()`, run }));
  }).flat();
}

const PREDICATES =
  `isAlphabetic isAlphanumeric isNumeric isWhitespace isUppercase isLowercase isControl isAscii
  isAsciiAlphabetic isAsciiAlphanumeric isAsciiUppercase isAsciiLowercase isAsciiDigit isAsciiHexdigit
  isAsciiPunctuation isAsciiGraphic isAsciiWhitespace isAsciiControl`.split(/\s+/);

/** rustc's is 17.0. Under another version of Unicode only the letters that have long been fixed are compared. */
const LAST_POINT = process.versions.unicode === "17.0" ? 0x10ffff : 0x24f;

/** Each code point at which the answer of `fn` changes, with the new answer. */
function changes(Char, fn) {
  const found = [];
  for (let point = 0; point <= LAST_POINT; point++) {
    const char = Char.fromU32(point);
    const answer = char === undefined ? -1 : Number(fn(char) ?? -2);
    if (answer !== found.at(-1)?.[1]) found.push([point, answer]);
  }
  return found;
}

const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export function chars() {
  const overAll = (name, rust, fn) => ({
    name,
    rust: `{ let mut found: Vec<(i64, i64)> = vec![]; for point in 0..=0x10ffff { let answer = char::from_u32(point).map_or(-1, |c| ${rust}); if found.last().map(|last| last.1) != Some(answer) { found.push((point as i64, answer)) } } found.json() }`,
    run: ({ Char }) => changes(Char, (char) => fn(Char, char)),
    comparable: (answer) => answer.filter(([point]) => point <= LAST_POINT),
  });
  return [
    ...[...PREDICATES, "lenUtf8", "lenUtf16"].map((name) =>
      overAll(name, `c.${snake(name)}() as i64`, (Char, c) => Char[name](c)),
    ),
    ...["toAsciiUppercase", "toAsciiLowercase"].map((name) =>
      overAll(
        name,
        `c.${snake(name)}() as i64 - c as i64`,
        (Char, c) => Char[name](c).codePointAt(0) - c.codePointAt(0),
      ),
    ),
    ...[2, 16, 36].flatMap((radix) => [
      overAll("isDigit", `c.is_digit(${radix}) as i64`, (Char, c) => Char.isDigit(c, radix)),
      overAll("toDigit", `c.to_digit(${radix}).map_or(-2, i64::from)`, (Char, c) =>
        Char.toDigit(c, radix),
      ),
    ]),
    ...[2, 10, 36, 37].flatMap((radix) =>
      [0, 9, 10, 35, 36].map((digit) => ({
        name: "fromDigit",
        rust: `char::from_digit(${digit}, ${radix}).json()`,
        run: ({ Char }) => Char.fromDigit(digit, radix),
      })),
    ),
  ];
}
