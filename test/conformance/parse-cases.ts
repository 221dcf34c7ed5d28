// Seeded text for `parse`, most of it nearly valid. A float is compared by its bits.
import { random } from "./random.js";
import { rustText } from "./std-cases.js";

const INTEGERS = "i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize".split(" ");
const SCRAPS = [..."0019+-.eE_ x٣é😀\n", "inf", "Infinity", "NaN", "true", "false", "0x", "e400"];

function nearLimit({ int, pick }, type) {
  const bits = BigInt(parseInt(type.slice(1)) || 64);
  return String(pick([1n, -1n]) * 2n ** (bits - BigInt(int(2))) + BigInt(int(5) - 2));
}

/** The exact point between two `f32`s, or one next to it, where rounding twice goes wrong. */
function nearHalfway({ int, pick }) {
  const power = pick([-150, -149, -60, -24, 0, 30, 103]);
  const odd = power === 103 ? 2n ** 25n - 1n : 2n * BigInt((power > -150) * 2 ** 23 + int(9)) + 1n;
  const digits = power < 0 ? odd * 5n ** BigInt(-power) : odd << BigInt(power);
  const more = pick([25, 250]);
  return `${digits * 10n ** BigInt(more) + BigInt(int(3) - 1)}e${Math.min(power, 0) - more}`;
}

function textFor(rng, type) {
  const { chance, int, list, pick } = rng;
  if (chance(0.2)) return list(3, () => pick(SCRAPS)).join("");
  const digits = () => list(pick([2, 20]), () => int(10)).join("");
  const valid = INTEGERS.includes(type)
    ? pick([nearLimit(rng, type), pick(["", "+", "-", "000"]) + digits()])
    : type === "bool"
      ? pick(["true", "false", "True"])
      : type === "char"
        ? pick(SCRAPS)
        : pick([
            nearHalfway(rng),
            pick(["", "-", "+"]) + pick(["inf", "INFINITY", "nan", "0"]),
            `${pick(["", "-"])}${digits()}${pick(["", "."])}${digits()}${pick(["", `e${int(90) - 45}`, `E-${int(340)}`])}`,
          ]);
  const at = int(valid.length + 1);
  return chance(0.2) && type !== "char"
    ? valid.slice(0, at) + pick(SCRAPS) + valid.slice(at)
    : valid;
}

const bitsOf = (value) => new BigUint64Array(Float64Array.of(value).buffer)[0];

export const parsing = () =>
  Array.from({ length: 4000 }, (_, round) => {
    const rng = random(`parse ${round}`);
    const type = rng.pick([rng.pick(INTEGERS), rng.pick(["f32", "f32", "f64", "bool", "char"])]);
    const text = textFor(rng, type);
    const [float, integer] = [type[0] === "f", INTEGERS.includes(type)];
    const shown = float
      ? 'if v.is_nan() { "NaN".into() } else { (v as f64).to_bits().to_string() }'
      : "v.to_string()";
    const failed = integer ? 'format!("{:?}", e.kind())' : '"Err".into()';
    return {
      rust: `${rustText(text)}.parse::<${type}>().map_or_else(|e| ${failed}, |v| ${shown}).json()`,
      run({ Str, ParseError }) {
        try {
          const value = Str.from(text).parse(type);
          return String(float && !Number.isNaN(value) ? bitsOf(value) : value);
        } catch (error) {
          if (!(error instanceof ParseError)) throw error;
          return integer ? error.kind : "Err";
        }
      },
    };
  });
