// Random iterator chains, each written in Rust and in TypeScript.
import { random } from "./random.js";

const TEXTS = ["", "a", "añb c", " ab  cd e ", "x\ny€\r\n\nz😀\n", "a,b,,cd,"];

/** A step is its Rust, what it does to an `Iter`, and whether Rust can then reverse it and knows its length. */
export function sourceOf({ pick, list, int }) {
  const numbers = list(7, () => int(9));
  const vec = `Vec::<i64>::from([${numbers}])`;
  const text = pick(TEXTS);
  const literal = JSON.stringify(text);
  const lengths = (rust, start) => [
    `${literal}.${rust}.map(|s| s.len() as i64)`,
    ({ Str }) => start(Str.from(text)).map((s) => s.len()),
    true,
    false,
  ];
  return pick([
    [`${vec}.iter().cloned()`, ({ Vec }) => Vec.from(numbers).iter().cloned(), true, true],
    [`${vec}.into_iter()`, ({ Vec }) => Vec.from(numbers).intoIter(), true, true],
    [
      `${vec}.chunks(2).map(|c| c.iter().sum::<i64>())`,
      ({ Vec }) =>
        Vec.from(numbers)
          .chunks(2)
          .map((c) => c.iter().sum()),
      true,
      true,
    ],
    [
      `${vec}.windows(2).map(|w| w[1] - w[0])`,
      ({ Vec }) =>
        Vec.from(numbers)
          .windows(2)
          .map((w) => w.index(1) - w.index(0)),
      true,
      true,
    ],
    [`${literal}.bytes().map(|b| b as i64)`, ({ Str }) => Str.from(text).bytes(), true, true],
    [
      `${literal}.chars().map(|c| c as i64)`,
      ({ Str }) =>
        Str.from(text)
          .chars()
          .map((c) => c.codePointAt(0)),
      true,
      false,
    ],
    [
      `${literal}.char_indices().map(|(i, _)| i as i64)`,
      ({ Str }) =>
        Str.from(text)
          .charIndices()
          .map(([i]) => i),
      true,
      false,
    ],
    lengths("lines()", (s) => s.lines()),
    lengths("split(',')", (s) => s.split(",")),
    lengths("split_whitespace()", (s) => s.splitWhitespace()),
  ]);
}

export function adapterOf(rng, back, sized) {
  const [n, other] = [rng.int(4), rng.list(4, () => rng.int(9))];
  const vec = `Vec::<i64>::from([${other}])`;
  return rng.pick([
    [`map(|x| x * 2 + ${n})`, (it) => it.map((x) => x * 2 + n), back, sized],
    [`filter(|x| x % 3 != ${n})`, (it) => it.filter((x) => x % 3 !== n), back, false],
    [`take(${n})`, (it) => it.take(n), back && sized, sized],
    [`skip(${n})`, (it) => it.skip(n), back && sized, sized],
    [`step_by(${n + 1})`, (it) => it.stepBy(n + 1), back && sized, sized],
    [`take_while(|x| x % 4 != ${n})`, (it) => it.takeWhile((x) => x % 4 !== n), false, false],
    [`skip_while(|x| x % 4 != ${n})`, (it) => it.skipWhile((x) => x % 4 !== n), false, false],
    [
      "enumerate().map(|(i, x)| i as i64 * 10 + x)",
      (it) => it.enumerate().map(([i, x]) => i * 10 + x),
      back && sized,
      sized,
    ],
    [
      `zip(${vec}).map(|(a, b)| a - b)`,
      (it) => it.zip(other).map(([a, b]) => a - b),
      back && sized,
      sized,
    ],
    [`chain(${vec})`, (it, { Vec }) => it.chain(Vec.from(other).intoIter()), back, false],
    [`flat_map(|x| [x, ${n}])`, (it) => it.flatMap((x) => [x, n]), back, false],
    ["peekable()", (it) => it.peekable(), back, sized],
    ...Array(back ? 3 : 0).fill(["rev()", (it) => it.rev(), back, sized]),
  ]);
}

const consumerOf = ({ pick, int }, n = int(4)) =>
  pick([
    ["collect", "collect::<Vec<_>>()", (it, { Vec }) => it.collect(Vec).toArray()],
    ["toArray", "collect::<Vec<_>>()", (it) => it.toArray()],
    ["sum", "sum::<i64>()", (it) => it.sum()],
    ["count", "count()", (it) => it.count()],
    ["nth", `nth(${n})`, (it) => it.nth(n)],
    ["last", "last()", (it) => it.last()],
    ["min", "min()", (it) => it.min()],
    ["max", "max()", (it) => it.max()],
    ["minByKey", "min_by_key(|x| x.abs() % 3)", (it) => it.minByKey((x) => Math.abs(x) % 3)],
    ["maxByKey", "max_by_key(|x| x.abs() % 3)", (it) => it.maxByKey((x) => Math.abs(x) % 3)],
    ["position", `position(|x| x % 4 == ${n})`, (it) => it.position((x) => x % 4 === n)],
    ["find", `find(|x| x % 4 == ${n})`, (it) => it.find((x) => x % 4 === n)],
    ["some", `any(|x| x % 4 == ${n})`, (it) => it.some((x) => x % 4 === n)],
    ["every", `all(|x| x % 4 != ${n})`, (it) => it.every((x) => x % 4 !== n)],
    [
      "reduce",
      "fold(1, |a, x| (a * 3 + x).abs() % 1000)",
      (it) => it.reduce((a, x) => Math.abs(a * 3 + x) % 1000, 1),
    ],
    ["peek", "peekable().peek().cloned()", (it) => it.peekable().peek()],
  ]);

export function iterators() {
  const rng = random("iterators");
  return Array.from({ length: 1500 }, () => {
    const steps = [sourceOf(rng)];
    for (let left = rng.int(5); left > 0; left--)
      steps.push(adapterOf(rng, ...steps.at(-1).slice(2)));
    const [name, rust, consume] = consumerOf(rng);
    const [[, start], ...adapters] = steps;
    return {
      name,
      rust: `${steps.map(([text]) => text).join(".")}.${rust}.json()`,
      run: (api) =>
        consume(
          adapters.reduce((it, [, adapt]) => adapt(it, api), start(api)),
          api,
        ),
    };
  });
}
